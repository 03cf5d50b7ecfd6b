// Package notebook reads and writes Jupyter notebooks (nbformat 4).
//
// Reading and writing again loses nothing, and the bytes written are those that
// Jupyter would write: sorted keys, one space of indentation, text as lines.
package notebook

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
)

// The types of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// minorWithIDs is the first minor version in which cells have ids.
const minorWithIDs = 5

// A Notebook is a list of cells. Metadata here and below is free-form JSON;
// numbers that were read from a file are json.Number.
type Notebook struct {
	Cells    []*Cell
	Metadata map[string]any
	Minor    int // nbformat_minor

	unknown map[string]any
}

// A Cell is one cell of a notebook.
type Cell struct {
	ID       string // Marshal derives one from the contents if it is empty or taken
	Type     string // Code, Markdown or Raw
	Source   string
	Metadata map[string]any

	Attachments    map[string]any // file name → MIME type → base64; not in code cells
	ExecutionCount int            // 0 if the cell has not run
	Outputs        []Output

	unknown map[string]any
}

// An Output is one output of a code cell, as its JSON object.
type Output map[string]any

// New returns an empty notebook of the current version.
func New(metadata map[string]any) *Notebook {
	return &Notebook{Metadata: metadata, Minor: minorWithIDs}
}

// Add appends a cell and returns it.
func (n *Notebook) Add(cellType, source string) *Cell {
	cell := &Cell{Type: cellType, Source: source, Metadata: map[string]any{}}
	n.Cells = append(n.Cells, cell)
	return cell
}

// Set stores one key of the cell's metadata.
func (c *Cell) Set(key string, value any) {
	if c.Metadata == nil {
		c.Metadata = map[string]any{}
	}
	c.Metadata[key] = value
}

// Stream returns text written to the stream "stdout" or "stderr".
func Stream(name, text string) Output {
	return Output{"output_type": "stream", "name": name, "text": lines(text)}
}

// DisplayData returns an output that shows a MIME bundle.
func DisplayData(bundle map[string]string) Output {
	data := make(map[string]any, len(bundle))
	for mime, text := range bundle {
		if strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" || mime == "application/javascript" {
			data[mime] = lines(text)
		} else {
			data[mime] = text
		}
	}
	return Output{"output_type": "display_data", "data": data, "metadata": map[string]any{}}
}

// ExecuteResult returns the result of the cell that ran as number count.
func ExecuteResult(count int, bundle map[string]string) Output {
	output := DisplayData(bundle)
	output["output_type"], output["execution_count"] = "execute_result", count
	return output
}

// Error returns the output of a cell that failed.
func Error(name, value string, traceback []string) Output {
	return Output{"output_type": "error", "ename": name, "evalue": value, "traceback": append([]string{}, traceback...)}
}

// cellIDs returns a valid, distinct id for each cell. A derived id depends only
// on the cell's contents, so it survives edits elsewhere in the notebook.
func cellIDs(cells []*Cell) []string {
	ids, taken := make([]string, len(cells)), map[string]bool{}
	for i, cell := range cells {
		if len(cell.ID) <= 64 && isIdentifier(cell.ID) && !taken[cell.ID] {
			ids[i], taken[cell.ID] = cell.ID, true
		}
	}
	repeats := map[string]int{}
	for i, cell := range cells {
		for ids[i] == "" {
			sum := sha256.Sum256(fmt.Appendf(nil, "%d %s %s", repeats[cell.Source], cell.Type, cell.Source))
			repeats[cell.Source]++
			if id := hex.EncodeToString(sum[:4]); !taken[id] {
				ids[i], taken[id] = id, true
			}
		}
	}
	return ids
}

// isIdentifier reports whether text may be a cell id or an nbgrader id.
func isIdentifier(text string) bool {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
	return text != "" && strings.Trim(text, allowed) == ""
}
