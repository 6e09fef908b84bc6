"""The precedence model of Kopanos (2010), chapter 8 and appendix B, extended to all the rules of `stages`."""
