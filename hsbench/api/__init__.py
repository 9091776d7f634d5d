"""What Python users call, and the objects they get back. The command line goes through it too."""
