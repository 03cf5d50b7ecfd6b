package tim

import (
	"cmp"
	"slices"

	"pcflab/amachine"
	"pcflab/amachine/internal/notation"
	"pcflab/amachine/internal/timcode"
)

func (m *machine) State() amachine.State {
	s := &m.state
	parts := []amachine.Part{
		notation.Register("Code", s.Code.Write),
		notation.Register("Frame", notation.Text(s.Frame.Name())),
		notation.Column("Stack", s.Stack.Len(), func(i int) notation.Doc { return s.Stack.At(i).Write }),
		m.framesPart(),
	}
	if m.hasDump {
		parts = append(parts, s.Stack.Dump("Dump", timcode.Closure{}, writeCall))
	}
	return amachine.State{Parts: parts, Says: s.Stack.Says(m.last)}
}

// framesPart shows the frames that are nearest to the current one and to the top of the
// stack, the newest first. A frame that nothing points to is gone.
func (m *machine) framesPart() amachine.Part {
	s := &m.state
	var frames []*timcode.Frame
	more := s.Stack.Height() > maxScanned
	reach := func(f *timcode.Frame) {
		switch {
		case f == nil || slices.Contains(frames, f):
		case len(frames) == notation.MaxItems:
			more = true
		default:
			frames = append(frames, f)
		}
	}
	reach(s.Frame)
	for i := range min(s.Stack.Height(), maxScanned) {
		reach(s.Stack.At(i).Frame)
	}
	for i := 0; i < len(frames); i++ {
		for _, slot := range frames[i].Slots {
			reach(slot.Frame)
		}
	}
	slices.SortFunc(frames, func(a, b *timcode.Frame) int { return cmp.Compare(b.Number, a.Number) })
	part := notation.Column("Frames", len(frames), func(i int) notation.Doc { return frames[i].Write })
	if more {
		part.Items = append(part.Items, notation.Ellipsis)
	}
	return part
}

// maxScanned is how far down the stack framesPart looks.
const maxScanned = 100

func writeCall(fun timcode.Closure, args []timcode.Closure) notation.Doc {
	return func(p *notation.Printer) {
		fun.Write(p)
		p.Text(" ")
		p.List(len(args), " ", func(i int) { args[i].Write(p) })
	}
}

func (m *machine) Listing() []string {
	script := m.state.Script
	return notation.Listing(len(script), func(i int) (string, notation.Doc) { return script[i].Name, script[i].Code.Write })
}
