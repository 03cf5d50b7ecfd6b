// Package doctest runs the examples of the README and the manual, and holds the
// repository to its own rules. It has tests only.
//
// A fenced block is an example if its info string is one of these:
//
//	console        lines that start with "$ " are run by bash; the rest is what they print
//	pcf file=NAME  is written to NAME, for later commands (so is any block with file=NAME)
//	pcf cell       runs in the page's kernel session; an output block after it is what it shows
//	pcf            must type-check
//
// In expected text, a line of "..." stands for any lines.
package doctest
