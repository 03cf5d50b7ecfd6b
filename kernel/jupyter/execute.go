package jupyter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pcflab/kernel"
	"pcflab/pcf/diag"
)

// An execution is the content of an execute request.
type execution struct {
	Code         string            `json:"code"`
	Silent       bool              `json:"silent"`
	StoreHistory bool              `json:"store_history"`
	StopOnError  bool              `json:"stop_on_error"`
	Expressions  map[string]string `json:"user_expressions"`
}

func (s *server) execute(ctx context.Context, r *request) object {
	if r.aborted {
		// The specification prefers "error". But JupyterLab numbers a cell, as if it had run, from any
		// reply that has a count, and jupyter console takes a reply without one only if it is "aborted".
		return object{"status": "aborted", "execution_count": nil}
	}
	var reply object
	ask := execution{StoreHistory: true, StopOnError: true}
	if err := r.read(&ask); err != nil {
		reply = failure("bad-request", err.Error(), err.Error())
	} else {
		reply = s.runCell(ctx, r, ask)
	}
	reply["execution_count"] = s.count
	return reply
}

func (s *server) runCell(ctx context.Context, r *request, ask execution) object {
	cell, stored := kernel.Cell{Name: "cell", Code: ask.Code}, ask.StoreHistory && !ask.Silent
	if stored {
		s.count++
		cell.Name = fmt.Sprintf("In[%d]", s.count)
	}
	if !ask.Silent {
		s.publish(r, "execute_input", object{"code": ask.Code, "execution_count": s.count})
	}
	payload, last := s.page(ask.Code), kernel.Output{}
	if len(payload) == 0 {
		last = s.evaluate(ctx, r, cell, ask.Silent)
	}
	if stored {
		s.history.add(s.count, ask.Code, last)
	}
	if last.Kind != kernel.Failure {
		return object{"payload": payload, "user_expressions": s.expressions(ctx, ask.Expressions)}
	}
	reply := failure(last.Name, last.Summary, last.Text)
	if !ask.Silent {
		if ask.StopOnError {
			s.shell.abortWaiting()
		}
		s.publish(r, "error", object{"ename": reply["ename"], "evalue": reply["evalue"], "traceback": reply["traceback"]})
	}
	return reply
}

// evaluate runs a cell, publishes its outputs but for a failure, and returns the last.
func (s *server) evaluate(ctx context.Context, r *request, cell kernel.Cell, silent bool) kernel.Output {
	if !silent {
		area := newOutputArea(s.count, s.options.ProgressAfter, func(kind string, content object) { s.publish(r, kind, content) })
		defer area.close()
		cell.Output, cell.Progress = area.show, area.working
	}
	s.thrift.beginCell()
	defer s.thrift.endCell()
	outputs, err := s.session.Execute(ctx, cell)
	last := lastOf(outputs)
	if hint := s.hintAtOtherCells(err); hint != "" {
		last.Text += "\n  hint: " + hint
	}
	s.begun = s.begun || len(outputs) > 1 || err == nil && len(outputs) > 0
	return last
}

// hintAtOtherCells is for a name that is not defined although the notebook seems to define it:
// outputs stay on the page when the kernel starts afresh.
func (s *server) hintAtOtherCells(err error) string {
	list, _ := errors.AsType[diag.List](err)
	missing := slices.IndexFunc(list, func(d *diag.Diagnostic) bool {
		return d.Code == "unbound-name" || d.Code == "unbound-type" || d.Code == "no-main"
	})
	switch {
	case missing < 0 || list[missing].Related != nil:
		return ""
	case !s.begun:
		return "nothing has been defined since the kernel started, even if cells show outputs;\n        run the cells above first"
	case list[missing].Hints == nil:
		return "if another cell defines `" + cmp.Or(list[missing].Span.Text(), "main") + "`, run that cell first"
	}
	return ""
}

func lastOf(outputs []kernel.Output) kernel.Output {
	if len(outputs) == 0 {
		return kernel.Output{}
	}
	return outputs[len(outputs)-1]
}

// page answers `name?` and `?name`, as IPython does, with a payload for the pager.
func (s *server) page(code string) []object {
	code = strings.TrimSpace(code)
	if name := strings.Trim(code, "?"); name != code && !strings.ContainsAny(name, " \t\n") {
		if text, found := s.session.Inspect(name, len(name)); found {
			return []object{{"source": "page", "start": 0, "data": object{"text/plain": text}}}
		}
	}
	return []object{}
}

// expressions evaluates a request's user expressions, which change nothing.
func (s *server) expressions(ctx context.Context, codes map[string]string) object {
	results := object{}
	for key, code := range codes {
		outputs, err := s.session.Fork().Execute(ctx, kernel.Cell{Name: key, Code: code})
		switch last := lastOf(outputs); {
		case err != nil:
			results[key] = failure(last.Name, last.Summary, last.Text)
		case last.Data == nil:
			results[key] = object{"status": "ok", "data": object{"text/plain": last.Text}, "metadata": object{}}
		default:
			results[key] = object{"status": "ok", "data": last.Data, "metadata": object{}}
		}
	}
	return results
}
