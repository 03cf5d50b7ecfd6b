package intake

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

var patterns = sync.OnceValue(func() (p struct{ moodle, canvas, anonymous, copyMark, counter *regexp.Regexp }) {
	const upload = `(?:([1-9]\d*)_(.+)|text\.html|link\.html)$`
	p.moodle = regexp.MustCompile(`^(.+?)_(\d+)_assignsubmission_[a-z]+(?:_(.*))?$`)
	p.canvas = regexp.MustCompile(`^(.+?)(_(?i:late))?_([1-9]\d*)_` + upload)
	p.anonymous = regexp.MustCompile(`^((?i:late)_)?anon_([A-Za-z0-9]+)_` + upload)
	p.copyMark = regexp.MustCompile(`(?i)( ?\(\d+\)|[- ]+copy ?\d*)+$`)
	p.counter = regexp.MustCompile(`(?:[-_ ]*(?:\(|copy ?|v|version ?)|[-_ ])(\d{1,4})\)?$`)
	return p
})

// An owner is what the name of a file or folder says about who handed it in.
type owner struct {
	name, id string
	late     bool
	upload   int64  // Canvas's attachment id, which grows with time
	file     string // what the student called the file, if the name says
}

// identify reads Moodle's names, Canvas's if asked, and otherwise takes the
// name without its extension for the student's.
func identify(name string, canvas bool) owner {
	name = cleanName(name)
	if m := patterns().moodle.FindStringSubmatch(name); m != nil {
		return owner{name: m[1], id: m[2], file: m[3]}
	}
	if m := patterns().anonymous.FindStringSubmatch(name); m != nil && canvas {
		upload, _ := strconv.ParseInt(m[3], 10, 64)
		return owner{name: "anon_" + m[2], id: m[2], late: m[1] != "", upload: upload, file: m[4]}
	}
	if m := patterns().canvas.FindStringSubmatch(name); m != nil && canvas {
		upload, _ := strconv.ParseInt(m[4], 10, 64)
		return owner{name: m[1], id: m[3], late: m[2] != "", upload: upload, file: m[5]}
	}
	return owner{name: cmp.Or(strings.TrimSuffix(stem(name), "-checkpoint"), name)}
}

func (o owner) submission() *Submission {
	return &Submission{Student: o.name, Name: o.name, ID: o.id, Late: o.late}
}

// cleanName makes a name from any system valid, printable and composed, so that
// macOS's é equals everyone else's. A zip's names are in code page 437 unless they are UTF-8.
func cleanName(name string) string {
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '_'
		}
		return r
	}, norm.NFC.String(name))
}

func extension(name string) string {
	return strings.TrimSuffix(strings.ToLower(path.Ext(name)), "~")
}

// stem removes the extension, and a second one where browsers and editors pile them up.
func stem(name string) string {
	short := strings.TrimSuffix(name, path.Ext(name))
	if inner := extension(short); inner == ".ipynb" || inner == ".pcf" || inner == ".tar" {
		short = short[:len(short)-len(inner)]
	}
	if short == "" {
		return name
	}
	return short
}

func withoutCopyMark(name string) string { return patterns().copyMark.ReplaceAllString(name, "") }

// isLitter recognises what systems and editors leave behind, by one element of a path.
// What was uploaded to Canvas or Moodle is none: it may be all that a student handed in.
func isLitter(name string) bool {
	lower := strings.ToLower(name)
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~") && identify(name, true).id == "" ||
		strings.HasPrefix(name, "#") && strings.HasSuffix(name, "#") ||
		strings.HasSuffix(lower, "zone.identifier") ||
		slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini", "icon_", "__pycache__", "$recycle.bin", "lost+found"}, lower)
}

// isPaperwork recognises loose files that are the instructor's or the download's.
func isPaperwork(name string) bool {
	switch extension(name) {
	case ".ipynb", ".pcf":
		return false
	case ".csv", ".tsv", ".xls", ".xlsx", ".yml", ".yaml", ".log", ".md", ".sh", ".db":
		return identify(name, true).id == ""
	}
	return slices.Contains([]string{"readme", "index", "notes", "makefile", "license", "manifest"}, strings.ToLower(stem(name)))
}

// isWork recognises the files that an assignment asks for, and archives.
func isWork(name string) bool {
	return slices.Contains([]string{".ipynb", ".pcf", ".zip", ".tar", ".gz", ".tgz"}, extension(name))
}

// mayBeWork recognises what a notebook or a program becomes when it is renamed,
// exported or pasted into a web form.
func mayBeWork(name string) bool {
	if name == "timestamp.txt" { // nbgrader's
		return false
	}
	return slices.Contains([]string{"", ".txt", ".json", ".md", ".hs", ".py", ".ipy", ".ipnyb", ".pynb"}, extension(name)) || isWebText(name)
}

func isWebText(name string) bool {
	return strings.HasSuffix(name, "_text.html") || strings.HasSuffix(name, "onlinetext.html")
}
