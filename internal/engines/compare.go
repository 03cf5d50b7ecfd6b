package engines

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"pcflab/amachine"
	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
	"pcflab/translate"
	"pcflab/translate/core"
)

// The limits that [Compare] gives each machine if it is given none. They are low, since
// one machine that does not end must not hold up the table.
const (
	CompareSteps  = 2_000_000
	CompareOutput = 64 << 10
)

// maxOutcome is how many characters of a value fit in a table.
const maxOutcome = 60

// A Row is how one machine did.
type Row struct {
	Engine *Engine
	amachine.Result
	Err error // why it gave no value
	// Strict says that it gave none only because it evaluates what the program never needs.
	Strict bool
}

// Compare runs a program on every abstract machine. The normalizers take part if it is
// a pure λ-term. The error is a cancellation; a fault or a limit is in its machine's row.
func Compare(ctx context.Context, p *pcf.Program, limits budget.Limits) ([]Row, error) {
	limits.Steps, limits.Output = cmp.Or(limits.Steps, CompareSteps), cmp.Or(limits.Output, CompareOutput)
	program := translate.Lower(p)
	rows := contestants(program)
	strict := slices.IndexFunc(rows, func(r Row) bool { return r.Engine.passes == byValue })
	for i := range rows {
		if i != strict {
			rows[i].run(ctx, program, limits)
		}
	}
	// Were nothing wasted, cam would take about as many steps as a lazy machine, or fewer.
	const margin = 100
	fewest, finished := fewestSteps(rows)
	if finished {
		limits.Steps = min(limits.Steps, max(CompareSteps, margin*fewest))
	}
	cam := &rows[strict]
	cam.run(ctx, program, limits)
	cam.Strict = cam.Err != nil && finished && (!isLimit(cam.Err) || margin*fewest <= cam.Stats.Steps || lazyCamFinished(rows))
	return rows, ctx.Err()
}

// contestants is a row for each machine that can take the program, those that run it first.
func contestants(program *core.Program) []Row {
	pure := program.Main != nil && len(program.Checks) == 0
	if pure {
		_, err := core.PureTerm(program.Main)
		pure = err == nil
	}
	var runners, normalizers []Row
	for _, e := range list {
		switch {
		case e.Load != nil && e.Name != "lockstep": // that is cmc and tim again
			runners = append(runners, Row{Engine: e})
		case e.LoadTerm != nil && pure:
			normalizers = append(normalizers, Row{Engine: e})
		}
	}
	return append(runners, normalizers...)
}

func (r *Row) run(ctx context.Context, program *core.Program, limits budget.Limits) {
	switch meter := r.Engine.Meter(ctx, limits); {
	case ctx.Err() != nil:
		r.Err = ctx.Err()
	case r.Engine.Load != nil:
		r.Result, r.Err = amachine.Run(r.Engine.Load, program, meter)
	default:
		r.Result, r.Err = amachine.Normalize(r.Engine.LoadTerm, program, meter)
	}
}

// fewestSteps is the shortest run of a lazy machine that gave a value, if one did.
func fewestSteps(rows []Row) (steps int64, finished bool) {
	for _, r := range rows {
		if r.Engine.passes != byValue && r.Err == nil && (!finished || r.Stats.Steps < steps) {
			steps, finished = r.Stats.Steps, true
		}
	}
	return steps, finished
}

func lazyCamFinished(rows []Row) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { return r.Engine.Name == "lazy-cam" && r.Err == nil })
}

func isLimit(err error) bool { return diag.ExitStatus(err) == diag.ExitLimit }

// Outcome is the row's value, cut to fit a table, or else a few words on why there is none.
func (r Row) Outcome() string {
	var d *diag.Diagnostic
	switch {
	case r.Err == nil:
		if text := []rune(r.Value); len(text) > maxOutcome {
			return string(text[:maxOutcome-1]) + "…"
		}
		return r.Value
	case !errors.As(r.Err, &d):
		return r.Err.Error()
	case r.Strict && (isLimit(d) || d.Code == fault.CodeSelfDependent):
		return "diverges, because it is strict"
	case r.Strict:
		return d.Message + ", because it is strict"
	}
	return d.Message
}
