package scene

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// SVG writes the scene as a self-contained image. It carries its own paper,
// light or dark as the viewer prefers, so it is readable on any page.
func (s *Scene) SVG() string {
	var w svgWriter
	w.box(Box{W: math.Ceil(s.W), H: math.Ceil(s.H), Pen: Pen{Fill: Paper}})
	for _, box := range s.Boxes {
		w.box(box)
	}
	for _, path := range s.Paths {
		w.path(path)
	}
	for _, label := range s.Labels {
		w.label(label)
	}
	return fmt.Sprintf("<svg xmlns='http://www.w3.org/2000/svg' class='pcf-svg' role='img' "+
		"width='%[1]s' height='%[2]s' viewBox='0 0 %[1]s %[2]s' fill='none' xml:space='preserve'>"+
		"<title>%[3]s</title><style>%[4]s</style>%[5]s</svg>\n",
		number(math.Ceil(s.W)), number(math.Ceil(s.H)), Escape(s.Title), w.stylesheet(), w.String())
}

// An svgWriter remembers the inks used, to leave the others out of the stylesheet.
type svgWriter struct {
	strings.Builder
	fills, strokes [inkCount]bool
}

func (w *svgWriter) stylesheet() string {
	var light, dark strings.Builder
	rules := func(used [inkCount]bool, property string) {
		for ink, colours := range palette {
			if used[ink] {
				const rule = ".pcf-svg .%c%d{%s:#%06x}"
				fmt.Fprintf(&light, rule, property[0], ink, property, colours.light)
				fmt.Fprintf(&dark, rule, property[0], ink, property, colours.dark)
			}
		}
	}
	rules(w.fills, "fill")
	rules(w.strokes, "stroke")
	return ".pcf-svg text{white-space:pre;font-variant-ligatures:none;font-family:" + Mono.Family() + "}" +
		".pcf-svg .r{font-family:" + Serif.Family() + "}" +
		".pcf-svg .c{text-anchor:middle}.pcf-svg .b{font-weight:bold}.pcf-svg .i{font-style:italic}" +
		light.String() + "@media screen and (prefers-color-scheme:dark){" + dark.String() + "}"
}

func (w *svgWriter) pen(p Pen) {
	var classes []string
	if p.Fill != None {
		w.fills[p.Fill] = true
		classes = append(classes, "f"+strconv.Itoa(int(p.Fill)))
	}
	if p.Stroke != None {
		w.strokes[p.Stroke] = true
		classes = append(classes, "s"+strconv.Itoa(int(p.Stroke)))
	}
	w.WriteString(" class='" + strings.Join(classes, " ") + "'")
	if p.Width != 0 {
		w.WriteString(" stroke-width='" + number(p.Width) + "'")
	}
	if p.Dashed {
		w.WriteString(" stroke-dasharray='4 3'")
	}
	w.WriteString("/>")
}

func (w *svgWriter) box(b Box) {
	fmt.Fprintf(w, "<rect x='%s' y='%s' width='%s' height='%s'", number(b.X), number(b.Y), number(b.W), number(b.H))
	if b.Radius > 0 {
		w.WriteString(" rx='" + number(b.Radius) + "'")
	}
	w.pen(b.Pen)
}

func (w *svgWriter) path(p Path) {
	w.WriteString("<path d='")
	for i, point := range p.Points {
		switch {
		case i == 0:
			w.WriteByte('M')
		case i == 1 && p.Curved:
			w.WriteByte('C')
		default:
			w.WriteByte(' ')
		}
		w.WriteString(number(point.X) + " " + number(point.Y))
	}
	if p.Fill != None {
		w.WriteByte('Z')
	}
	w.WriteByte('\'')
	w.pen(p.Pen)
}

func (w *svgWriter) label(l Label) {
	classes, length := "", 0
	if l.Face == Serif {
		classes += "r "
	}
	if l.Centred {
		classes += "c "
	}
	for _, run := range l.Runs {
		length += utf8.RuneCountInString(run.Text)
	}
	fmt.Fprintf(w, "<text x='%s' y='%s' font-size='%s'", number(l.X), number(l.Y), number(l.Size))
	// The viewer's font may differ from the one measured, which shows in a long label.
	if length > 12 {
		w.WriteString(" textLength='" + number(l.Width()) + "' lengthAdjust='spacingAndGlyphs'")
	}
	if len(l.Runs) == 1 {
		w.WriteString(" class='" + classes + w.style(l.Runs[0]) + "'>" + Escape(l.Runs[0].Text) + "</text>")
		return
	}
	w.WriteString(" class='" + classes + w.style(Run{}) + "'>")
	for _, run := range l.Runs {
		if run == (Run{Text: run.Text}) {
			w.WriteString(Escape(run.Text))
		} else {
			w.WriteString("<tspan class='" + w.style(run) + "'>" + Escape(run.Text) + "</tspan>")
		}
	}
	w.WriteString("</text>")
}

func (w *svgWriter) style(run Run) string {
	ink := max(run.Ink, Black)
	w.fills[ink] = true
	classes := "f" + strconv.Itoa(int(ink))
	if run.Bold {
		classes += " b"
	}
	if run.Italic {
		classes += " i"
	}
	return classes
}

func number(x float64) string {
	return strconv.FormatFloat(math.Round(x*10)/10, 'f', -1, 64)
}

// Escape makes text safe between the tags, or in a quoted attribute, of XML
// and HTML. A character that XML forbids becomes U+FFFD.
func Escape(text string) string {
	var b strings.Builder
	b.Grow(len(text))
	for _, r := range text {
		switch {
		case r == '&':
			b.WriteString("&amp;")
		case r == '<':
			b.WriteString("&lt;")
		case r == '>':
			b.WriteString("&gt;")
		case r == '"':
			b.WriteString("&#34;")
		case r == '\'':
			b.WriteString("&#39;")
		case r < ' ' && r != '\n' && r != '\t' && r != '\r', r == 0xfffe, r == 0xffff:
			b.WriteRune(utf8.RuneError)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
