package grader

import (
	"bytes"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"pcflab/pcf/source"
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
				if bytes.HasPrefix(data, []byte(lambda)) {
					r, size = 'λ', len(lambda)
				}
			}
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	text, _ = source.DecodeText(out)
	return text, "is not UTF-8, so its λ and other signs were guessed"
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
