package source_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pcflab/pcf/source"
)

func ExampleSpan() {
	file := source.NewFile("a.pcf", "let id =\n  λx. x;")
	body := source.Span{File: file, Start: 16, End: 17}
	fmt.Println(body, body.Text())
	// Output: a.pcf:2:7 x
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const text = "-- déjà vu 𝜆\nlet id = λx. x;\n"
	for i, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(text, "\n", lineEnd)))
			if got, exact := source.DecodeText(data); err != nil || got != text || !exact {
				t.Errorf("encoding %d, line end %q: got %q, %v", i, lineEnd, got, err)
			}
		}
	}
	if got, exact := source.DecodeText([]byte("-- d\xe9j\xe0\n1")); got != "-- d\uFFFDj\uFFFD\n1" || exact {
		t.Errorf("a legacy code page gave %q, %v", got, exact)
	}
}
