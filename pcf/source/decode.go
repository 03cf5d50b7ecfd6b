package source

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the largest program text, in bytes.
const MaxSize = 8 << 20

// Decode makes a File of stored bytes, as [DecodeText] reads them.
func Decode(name string, data []byte) *File {
	text, _ := DecodeText(data)
	return NewFile(name, text)
}

// DecodeText reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and makes
// every line end \n. It does not guess at a legacy code page: bytes that are not UTF-8
// become U+FFFD, which is harmless in a comment and a clear error elsewhere, and exact is false.
func DecodeText(data []byte) (text string, exact bool) {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	text = strings.TrimLeft(strings.ToValidUTF8(string(data), "\uFFFD"), "\uFEFF")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, utf8.Valid(data)
}

func wideEncoding(data []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0, 0, 0xFE, 0xFF}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return little
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return big
	}
	// With no mark, the ASCII in UTF-16 shows as zeros that keep to one side of each pair.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(data)/16 && zeros[1] > 4*zeros[0]:
		return little
	case zeros[0] > len(data)/16 && zeros[0] > 4*zeros[1]:
		return big
	}
	return nil
}
