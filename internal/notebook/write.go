package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pcflab/internal/atomicfile"
)

// Marshal returns the notebook as a file. Equal notebooks give equal bytes.
func (n *Notebook) Marshal() ([]byte, error) {
	cells := make([]any, len(n.Cells))
	for i, id := range cellIDs(n.Cells) {
		object := n.Cells[i].object()
		if n.Minor >= minorWithIDs || n.Cells[i].ID != "" {
			object["id"] = id
		}
		cells[i] = object
	}
	top := map[string]any{"cells": cells, "metadata": orEmpty(n.Metadata), "nbformat": 4, "nbformat_minor": n.Minor}
	maps.Copy(top, n.unknown)

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(top); err != nil {
		return nil, fmt.Errorf("the notebook's metadata is not JSON: %w", err)
	}
	return out.Bytes(), nil
}

// WriteFile writes the notebook to path, whole or not at all.
func (n *Notebook) WriteFile(path string) error {
	data, err := n.Marshal()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, data, 0o666)
}

func (c *Cell) object() map[string]any {
	object := map[string]any{"cell_type": c.Type, "metadata": orEmpty(c.Metadata), "source": lines(c.Source)}
	maps.Copy(object, c.unknown)
	if c.Type != Code {
		if c.Attachments != nil {
			object["attachments"] = c.Attachments
		}
		return object
	}
	object["outputs"], object["execution_count"] = append([]Output{}, c.Outputs...), nil
	if c.ExecutionCount != 0 {
		object["execution_count"] = c.ExecutionCount
	}
	return object
}

func orEmpty(object map[string]any) map[string]any {
	if object == nil {
		return map[string]any{}
	}
	return object
}

func lines(text string) []string {
	return slices.AppendSeq([]string{}, strings.Lines(text))
}
