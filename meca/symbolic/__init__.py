"""What sympy lacks or does slowly. Nothing here knows mechanics."""
