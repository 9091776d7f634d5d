"""Band selectors: the base class, the registry and plug-ins, with the methods and their statistics below."""
