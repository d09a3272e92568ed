"""What every method is given and returns, and the tools that several of them use."""
