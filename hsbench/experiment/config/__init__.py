"""What an experiment asks for, validated, and its YAML form."""
