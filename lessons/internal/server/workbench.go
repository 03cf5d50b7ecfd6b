package server

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"runtime"
	"slices"
	"strings"

	"pcflab/internal/display"
	"pcflab/internal/engines"
	"pcflab/kernel"
	"pcflab/pcf"
	"pcflab/pcf/phrase"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/types"
	"pcflab/translate"
	"pcflab/translate/ski"
	"pcflab/x86gen"
)

//go:embed workbench.html
var workbenchTemplate string

const (
	programName   = "program"
	noDeclaration = "The program has no declaration."
)

const sampleProgram = `fact :: Int -> Int =
  rec f. λn.
    if n = 0 then 1 else n * f (n - 1);

succ :: Int -> Int = λn. n + 1;

main :: Int = fact (succ 4);
`

// choices lists what each of the workbench's menus offers, with its default first.
func choices() map[string][]string {
	var schemes []string
	for _, scheme := range ski.Schemes() {
		schemes = append(schemes, scheme.String())
	}
	targets := []string{string(x86gen.Linux), string(x86gen.Windows)}
	if runtime.GOOS == "windows" {
		slices.Reverse(targets)
	}
	return map[string][]string{
		"engine":  append([]string{engines.Auto}, engines.Names((*engines.Engine).Runs)...),
		"backend": {string(x86gen.Native), string(x86gen.Thesis)},
		"target":  targets,
		"scheme":  schemes,
	}
}

func (s *Server) serveWorkbench(w http.ResponseWriter, _ *http.Request) {
	var body strings.Builder
	var page []byte
	err := template.Must(template.New("").Parse(workbenchTemplate)).Execute(&body, map[string]any{"Sample": sampleProgram, "Choices": choices()})
	if err == nil {
		page, err = s.current.Load().site.Frame("Workbench", "workbench", template.HTML(body.String()))
	}
	writePage(w, http.StatusOK, page, err)
}

type workbenchRequest struct {
	Action  string            `json:"action"`
	Source  string            `json:"source"`
	Name    string            `json:"name"` // the declaration to show
	Choices map[string]string `json:"choices"`
}

// A bench is one request to the workbench, with its program checked.
type bench struct {
	source string
	chosen map[string]string
	unit   *pcf.Unit
	defs   []*syntax.Def
	def    *syntax.Def // the one to show, or nil if there is none
}

func runWorkbench(ctx context.Context, request workbenchRequest) (answer, error) {
	b := bench{source: request.Source, chosen: map[string]string{}}
	for menu, allowed := range choices() {
		if b.chosen[menu] = cmp.Or(request.Choices[menu], allowed[0]); !slices.Contains(allowed, b.chosen[menu]) {
			return answer{}, fmt.Errorf("the %s must be one of %s", menu, strings.Join(allowed, ", "))
		}
	}
	act := map[string]func(context.Context) answer{
		"check": b.check, "run": b.run, "compile": b.compile,
		"derivation": b.derivation, "combinators": b.combinators, "memory": b.memory, "assembly": b.assembly,
	}[request.Action]
	if act == nil {
		return answer{}, fmt.Errorf("the workbench has no action %q", request.Action)
	}
	names := b.load(request.Name)
	var result answer
	if err := b.unit.Err(); err != nil && request.Action != "derivation" {
		result = failure(err)
	} else {
		result = act(ctx)
	}
	result.Names = names
	return result, nil
}

// load checks the program, and picks the declaration of the given name, or else the first.
func (b *bench) load(name string) (names []string) {
	b.unit = pcf.Load(source.NewFile(programName, b.source), false)
	for _, item := range b.unit.Items {
		if def, ok := item.(*syntax.Def); ok && def.Name.Text != "" {
			b.defs, names = append(b.defs, def), append(names, def.Name.Text)
			if b.def == nil || def.Name.Text == name {
				b.def = def
			}
		}
	}
	return names
}

// say answers with a few lines, after the program's warnings.
func (b *bench) say(lines ...string) answer {
	if warnings := b.unit.Diagnostics.Warnings(); len(warnings) > 0 {
		lines = append([]string{warnings.Error(), ""}, lines...)
	}
	return answerOf([]kernel.Output{{Kind: kernel.Stream, Text: strings.Join(lines, "\n")}})
}

func (b *bench) check(context.Context) answer {
	var lines []string
	for _, def := range b.defs {
		lines = append(lines, def.Name.Text+" :: "+def.Type.Short(maxRunOutput/len(b.defs)))
	}
	return b.say(append(lines, "", "No errors.")...)
}

func (b *bench) run(ctx context.Context) answer {
	programs, err := b.unit.Programs()
	if err != nil {
		return failure(err)
	}
	engine, err := engines.Runner(b.chosen["engine"], false)
	if err != nil {
		return failure(err)
	}
	result, err := engine.Run(ctx, programs[0], runLimits())
	if err != nil {
		return failure(err)
	}
	return b.say(cmp.Or(result.Value, "Every assert holds."))
}

func (b *bench) compile(ctx context.Context) answer {
	programs, err := b.unit.Programs()
	if err != nil {
		return failure(err)
	}
	backend, target := x86gen.Backend(b.chosen["backend"]), x86gen.Target(b.chosen["target"])
	executable, err := x86gen.Compile(ctx, translate.Lower(programs[0]), x86gen.Options{Backend: backend, Target: target})
	if err != nil {
		return failure(err)
	}
	command := "chmod +x main && ./main"
	if target == x86gen.Windows {
		command = `.\main.exe`
	}
	size := phrase.Count(len(executable.Bytes()))
	result := b.say(fmt.Sprintf("The %s back end made an executable for %s, of %s bytes.", backend, target, size), "Run the download with: "+command)
	result.File = executable.Bytes()
	return result
}

// derivation is the one view that an ill-typed program has: it shows where typing failed.
func (b *bench) derivation(context.Context) answer {
	var outputs []kernel.Output
	err := b.unit.Err()
	if b.def == nil && err == nil {
		return b.say(noDeclaration)
	}
	if b.def != nil && b.def.Body != nil {
		derivation, failed := types.DeriveDef(b.def)
		if err = cmp.Or(err, failed); derivation != nil {
			outputs = append(outputs, kernel.Output{Kind: kernel.Display, Data: display.Derivation(derivation).Bundle()})
		}
	}
	if err != nil {
		outputs = append(outputs, kernel.Output{Kind: kernel.Failure, Text: err.Error()})
	}
	return answerOf(outputs)
}

func (b *bench) combinators(ctx context.Context) answer {
	if b.def == nil {
		return b.say(noDeclaration)
	}
	return b.show(ctx, fmt.Sprintf("%%ski --scheme %s %s\n%%tree --scheme %[1]s %[2]s", b.chosen["scheme"], b.def.Name.Text))
}

func (b *bench) memory(ctx context.Context) answer { return b.showMain(ctx, "%memory") }

func (b *bench) assembly(ctx context.Context) answer {
	return b.showMain(ctx, fmt.Sprintf("%%asm --backend %s --target %s", b.chosen["backend"], b.chosen["target"]))
}

// showMain words a missing main itself: the command's own message would quote a line that the reader never wrote.
func (b *bench) showMain(ctx context.Context, command string) answer {
	if !slices.ContainsFunc(b.defs, func(def *syntax.Def) bool { return def.Name.Text == "main" }) {
		return failure(errors.New("this tab shows main, and the program has none: add `main :: Int = …;`"))
	}
	return b.show(ctx, command)
}

// show runs cell commands after the program, so that a view is just what a notebook would draw.
func (b *bench) show(ctx context.Context, commands string) answer {
	options := sessionOptions()
	options.FS = embed.FS{} // an empty one: the workbench reads no file
	session := kernel.NewSession(options)
	outputs, err := session.Execute(ctx, kernel.Cell{Name: programName, Code: b.source, DeclareOnly: true})
	if err == nil {
		outputs, _ = session.Execute(ctx, kernel.Cell{Name: "view", Code: commands}) // the last output is the error
	}
	return answerOf(outputs)
}
