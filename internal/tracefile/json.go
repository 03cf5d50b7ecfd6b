package tracefile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"pcflab/pcf/diag"
)

// version numbers the JSON format. Fields may be added without changing it.
const version = 1

type jsonStep struct {
	Step  int64          `json:"step"`
	Rule  string         `json:"rule"`
	Says  string         `json:"says"`
	State []jsonRegister `json:"state"`
}

type jsonRegister struct {
	Name  string   `json:"name"`
	Items []string `json:"items"`
}

type jsonError struct {
	Code    diag.Code `json:"code"`
	Message string    `json:"message"`
	Line    int       `json:"line,omitempty"`
	Column  int       `json:"column,omitempty"`
}

// WriteJSON writes one object, with a line for each step. It encodes one step at a time,
// as the whole can be a hundred megabytes.
func (f *File) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "{\n \"version\": %d,\n \"engine\": %s,\n", version, encode(f.engine))
	if len(f.code) > 0 {
		fmt.Fprintf(out, " \"code\": %s,\n", encode(f.code))
	}
	fmt.Fprint(out, ` "steps": [`)
	separator := ""
	for _, s := range f.steps {
		fmt.Fprintf(out, "%s\n  %s", separator, encode(s.asJSON()))
		separator = ","
	}
	fmt.Fprint(out, "\n ],\n")
	if f.value != "" {
		fmt.Fprintf(out, " \"value\": %s,\n", encode(f.value))
	}
	if f.err != nil {
		fmt.Fprintf(out, " \"error\": %s,\n", encode(errorAsJSON(f.err)))
	}
	fmt.Fprintf(out, " \"cut\": %t\n}\n", f.cut)
	return out.Flush()
}

func (s step) asJSON() jsonStep {
	registers := make([]jsonRegister, len(s.state))
	for i, part := range s.state {
		registers[i] = jsonRegister{key(part.Name), append([]string{}, part.Items...)} // never null
	}
	return jsonStep{s.number, s.rule, s.says, registers}
}

func errorAsJSON(err error) jsonError {
	d, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok {
		return jsonError{Code: "internal", Message: err.Error()}
	}
	e := jsonError{Code: d.Code, Message: d.Message}
	if d.Span.File != nil {
		e.Line, e.Column = d.Span.Line(), d.Span.Column()
	}
	return e
}

// encode is json.Marshal that leaves < and > as they are.
func encode(v any) []byte {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v) // strings and numbers always can be
	return bytes.TrimSpace(text.Bytes())
}
