package grader

import (
	"pcflab/kernel"
	"pcflab/pcf/source"
)

// withoutCommands is a cell with a `;` and spaces in place of each command, so that
// it parses as PCF⁺ and every byte of its code stays on its line and at its offset.
func withoutCommands(code string) string {
	blanked := []byte(code)
	for _, part := range kernel.Split(source.NewFile("", code)) {
		if part.Command == "" {
			continue
		}
		for i := part.Span.Start; i < part.Span.End; i++ {
			if blanked[i] != '\n' && blanked[i] != '\r' {
				blanked[i] = ' '
			}
		}
		blanked[part.Span.Start] = ';'
	}
	return string(blanked)
}
