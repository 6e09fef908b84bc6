"""The mixed-integer model of Kopanos (thesis, chapter 5), over several weeks as in Wari and Zhu."""
