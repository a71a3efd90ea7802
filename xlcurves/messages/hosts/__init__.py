"""The words of the hosts: Excel, Calc and the terminal."""
