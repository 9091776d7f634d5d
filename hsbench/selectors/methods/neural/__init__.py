"""The methods that train a network. They need JAX only once they are fitted."""
