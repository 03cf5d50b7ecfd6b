package grader

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
)

// decode reads a submission in any encoding. Nobody is there to ask about a
// legacy code page, but little depends on it: outside comments the only
// letter beyond ASCII is likely to be λ. So it guesses, and says that it did.
func decode(data []byte) (text, repair string) {
	text, exact := source.DecodeText(data)
	if exact || bytes.IndexByte(data, 0) >= 0 {
		return text, ""
	}
	// λ in Shift JIS, GBK, EUC-KR and the Greek code pages.
	lambdas := []string{"\x83\xc9", "\xa6\xcb", "\xa5\xeb", "\xeb"}
	var out []byte
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
			for _, lambda := range lambdas {
				if bytes.HasPrefix(data, []byte(lambda)) && (lambda != "\xeb" || !endsInWord(out)) { // or it is Zoë's
					r, size = 'λ', len(lambda)
				}
			}
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	text, _ = source.DecodeText(out)
	return text, "is not UTF-8, so its λ and other signs were guessed"
}

// endsInWord looks past the n of a line end in JSON.
func endsInWord(text []byte) bool {
	last, _ := utf8.DecodeLastRune(text)
	return unicode.IsLetter(last) && !bytes.HasSuffix(text, []byte(`\n`))
}

// ungarble undoes UTF-8 that was read as Windows-1252 or Latin-1 and saved again.
var ungarble = sync.OnceValue(func() *strings.Replacer {
	var pairs []string
	for _, sign := range "λ→⇒≤≥≠×·−¬∧∨\u00a0" {
		for _, page := range []*charmap.Charmap{charmap.Windows1252, charmap.ISO8859_1} {
			garbled, _ := page.NewDecoder().String(string(sign))
			pairs = append(pairs, garbled, string(sign))
		}
	}
	return strings.NewReplacer(pairs...)
})

// mend repairs garbled signs in a cell.
func (d *document) mend(text string) string {
	if !strings.ContainsAny(text, "ÎâÃÂ") {
		return text
	}
	mended := ungarble().Replace(text)
	if mended != text {
		d.note("signs such as λ were garbled by an editor, and were repaired")
	}
	return mended
}

// lostLambda matches a λ that was saved in a code page that has none.
var lostLambda = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^|[^?])[?\x{FFFD}]([\w' !]+(?:\.|->))`)
})

// parse reads a student's code. If that has syntax errors, it undoes what
// editors do to signs, where fewer errors remain.
func (d *document) parse(name, text string) []syntax.Item {
	items := parseCode(name, text)
	try := func(repair func(string) string, note string) {
		errors := count[*syntax.Broken](items)
		if errors == 0 {
			return
		}
		if changed := repair(text); changed != text {
			if mended := parseCode(name, changed); count[*syntax.Broken](mended) < errors {
				text, items = changed, mended
				d.note("%s", note)
			}
		}
	}
	try(restoreLambdas, "each λ was saved as a ?, and was restored")
	try(plainPunctuation, "a word processor's dashes or apostrophes were read as plain ones")
	return items
}

func restoreLambdas(text string) string {
	if strings.Contains(text, "λ") {
		return text
	}
	for range 2 { // matches may touch, as in ?x.?y.
		text = lostLambda().ReplaceAllString(text, "${1}λ$2")
	}
	return text
}

func plainPunctuation(text string) string {
	return strings.NewReplacer("–", "-", "‐", "-", "‑", "-", "—", "--", "’", "'").Replace(text)
}

func count[Kind syntax.Item](items []syntax.Item) (n int) {
	for _, item := range items {
		if _, ok := item.(Kind); ok {
			n++
		}
	}
	return n
}

// withoutProse keeps only what is between Markdown's fences, on the lines where it was,
// unless more is defined with the rest: fences may also stand in a program's comment.
func withoutProse(text string) string {
	const fence = "```"
	if !strings.Contains(text, fence) {
		return text
	}
	var fenced strings.Builder
	inside := false
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, fence) {
			inside, line = !inside, ";\n"
		} else if !inside {
			line = "\n"
		}
		fenced.WriteString(line)
	}
	whole := parseCode("", text)
	if count[*syntax.Broken](whole) == 0 || count[*syntax.Def](whole) > count[*syntax.Def](parseCode("", fenced.String())) {
		return text
	}
	return fenced.String()
}

// rejoin mends cells that were split in the middle of a declaration: it joins two
// or more, if there is a syntax error at the first cut and none in the whole.
func (d *document) rejoin() {
	const mostPieces = 4
	for i := range d.cells {
		first, text := &d.cells[i], d.cells[i].text
		for k := i + 1; k < min(i+mostPieces, len(d.cells)) && first.mayGoOnIn(d.cells[k]) && brokenAtCut(*first, d.cells[i+1]); k++ {
			text += "\n" + d.cells[k].text
			if items := parseCode(first.name, text); count[*syntax.Broken](items) == 0 {
				for piece := i + 1; piece <= k; piece++ {
					d.cells[piece].items = nil
				}
				first.items = items
				d.note("%s was split within a declaration, and was joined again", first.name)
				break
			}
		}
	}
}

func (c studentCell) mayGoOnIn(next studentCell) bool {
	return c.isCode && next.isCode && len(c.items) > 0 && len(next.items) > 0 && (next.anchor < 0 || next.anchor == c.anchor)
}

func brokenAtCut(above, below studentCell) bool {
	return isBroken(above.items[len(above.items)-1]) || isBroken(below.items[0])
}
