package jupyter

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pcflab/kernel"
)

const (
	// maxHistory is how many bytes of cells and results are remembered; the oldest go first.
	maxHistory = 4 << 20
	// historySession is the number of the only session: history is not kept on disk.
	historySession = 1
)

type history struct {
	entries []entry
	size    int
}

type entry struct {
	line   int
	input  string
	result *string
}

func (e entry) size() int {
	const overhead = 64
	if e.result == nil {
		return overhead + len(e.input)
	}
	return overhead + len(e.input) + len(*e.result)
}

func (h *history) add(line int, input string, last kernel.Output) {
	e := entry{line: line, input: input}
	if last.Kind == kernel.Result {
		e.result = new(last.Text)
	}
	h.entries, h.size = append(h.entries, e), h.size+e.size()
	for h.size > maxHistory && len(h.entries) > 1 {
		h.size -= h.entries[0].size()
		h.entries[0], h.entries = entry{}, h.entries[1:]
	}
}

type historyQuery struct {
	Access                  string `json:"hist_access_type"`
	Output, Unique          bool
	Session, Start, Stop, N int
	Pattern                 string
}

func (h *history) answer(r *request) (object, error) {
	ask := historyQuery{Access: "range", Pattern: "*", N: len(h.entries)}
	if err := r.read(&ask); err != nil {
		return nil, err
	}
	found, err := ask.choose(slices.Clone(h.entries))
	rows := [][]any{}
	for _, e := range found {
		var item any = e.input
		if ask.Output {
			item = []any{e.input, e.result}
		}
		rows = append(rows, []any{historySession, e.line, item})
	}
	return object{"history": rows}, err
}

func (q historyQuery) choose(entries []entry) (found []entry, err error) {
	switch q.Access {
	case "range":
		ours := q.Session == 0 || q.Session == historySession
		return slices.DeleteFunc(entries, func(e entry) bool {
			return !ours || e.line < q.Start || q.Stop > 0 && e.line >= q.Stop
		}), nil
	case "search":
		entries, err = q.search(entries)
	case "tail":
	default:
		return nil, fmt.Errorf("hist_access_type is %q, not range, tail or search", q.Access)
	}
	return entries[len(entries)-min(max(q.N, 0), len(entries)):], err
}

// search matches a glob. Of equal cells it keeps the latest, if they are to be unique.
func (q historyQuery) search(entries []entry) (found []entry, err error) {
	glob, err := compileGlob(q.Pattern)
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, e := range slices.Backward(entries) {
		if !seen[e.input] && glob.MatchString(e.input) {
			found, seen[e.input] = append(found, e), q.Unique
		}
	}
	slices.Reverse(found)
	return found, nil
}

// compileGlob knows * and ?, and takes [*], [?] and [[] for those characters themselves,
// as JupyterLab writes them.
func compileGlob(pattern string) (*regexp.Regexp, error) {
	wild := strings.NewReplacer(`\[\*\]`, `\*`, `\[\?\]`, `\?`, `\[\[\]`, `\[`, `\*`, ".*", `\?`, ".")
	return regexp.Compile("(?s)^" + wild.Replace(regexp.QuoteMeta(pattern)) + "$")
}
