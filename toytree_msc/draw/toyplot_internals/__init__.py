"""Every private name of toyplot and toytree that this package relies on."""
