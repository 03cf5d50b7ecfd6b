package kernel

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"

	"pcflab/internal/atomicfile"
	"pcflab/internal/display"
	"pcflab/kernel/internal/cell"
	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/x86gen"
)

var (
	backendOption = &option{
		name: "--backend", help: "how to compile (default native)",
		value: &argument{name: "NAME", choices: oneOf(string(x86gen.Native), string(x86gen.Thesis))},
	}
	targetOption = &option{
		name: "--target", help: "the operating system (default this one, or else linux)",
		value: &argument{name: "NAME", choices: oneOf(string(x86gen.Linux), string(x86gen.Windows))},
	}
	emitOption   = &option{name: "--emit", value: &argument{name: "FORM", choices: x86gen.Forms}, help: "show an intermediate form of the native back end instead"}
	fullOption   = &option{name: "--full", help: "list the run-time system too, so that NASM can assemble it"}
	outputOption = &option{name: "--output", short: "-o", value: &argument{name: "FILE"}, help: "where to write it (default a.out, or a.exe for Windows)"}
)

func init() {
	register(&command{
		name: "asm", group: groupX86, summary: "The annotated assembly listing",
		about:   "Compiles a term to x86-64 and shows the listing, or any of the forms that the term takes on its way there.",
		example: "let square x = x * x;\n%asm square",
		options: []*option{backendOption, targetOption, emitOption, fullOption, untypedOption},
		then:    cell.Term, run: showAssembly,
		prepare: func(c *call) error {
			if c.has(emitOption) && c.x86Options().Backend != x86gen.Native {
				return diag.Errorf(codeCommand, c.given[emitOption].Span, "only the native back end has these forms").
					Hintf("`%%ski` shows what the thesis back end starts from")
			}
			return cmp.Or(c.exclusive(emitOption, fullOption), checkCompilable(c))
		},
	}, &command{
		name: "compile", group: groupX86, summary: "An executable, written and run",
		about: "Compiles a term to an executable that prints its value, writes that beside the notebook, and runs it if this computer can. " +
			"The executable keeps to the session's limits. It replaces only a file that is an executable too.",
		example: "%compile -o answer 6 * 7",
		options: []*option{backendOption, targetOption, outputOption, untypedOption},
		then:    cell.Term, prepare: checkCompilable, run: compile,
	})
}

func (c *call) x86Options() x86gen.Options {
	return x86gen.Options{
		Backend: x86gen.Backend(c.text(backendOption, string(x86gen.Native))),
		Target:  x86gen.Target(c.text(targetOption, string(x86gen.DefaultTarget()))),
		Limits:  c.runLimits(),
		Brief:   !c.has(fullOption),
	}
}

func checkCompilable(c *call) error {
	if err := checkTerm(c); err != nil || !c.scope.Untyped() || c.x86Options().Backend != x86gen.Native {
		return err
	}
	return diag.Errorf("needs-types", c.subject(), "native code has no run-time type checks, so it cannot run an untyped program").
		Hintf("add `--backend thesis`, which checks each value as it runs")
}

func showAssembly(c *call) error {
	program, err := c.lowered()
	if err != nil {
		return err
	}
	if c.has(emitOption) {
		form, err := x86gen.Form(c.ctx, program, c.text(emitOption, ""))
		if err != nil {
			return err
		}
		return c.draw(display.Listing("", form, display.Verbatim))
	}
	listing, err := x86gen.Listing(c.ctx, program, c.x86Options())
	if err != nil {
		return err
	}
	return c.draw(display.Listing("", listing, display.Assembly))
}

func compile(c *call) error {
	program, err := c.lowered()
	if err != nil {
		return err
	}
	options := c.x86Options()
	executable, err := x86gen.Compile(c.ctx, program, options)
	if err != nil {
		return err
	}
	c.printf("Compiled for x86-64 %s by the %s back end: %s bytes.", options.Target, options.Backend, phrase.Count(len(executable.Bytes())))
	if err := c.save(executable, options.Target); err != nil {
		return err
	}
	if !x86gen.CanRun || options.Target != x86gen.DefaultTarget() {
		c.printf("It was not run, since this computer is not x86-64 %s.", options.Target)
		return nil
	}
	result, err := executable.Run(c.ctx)
	if err != nil {
		return c.stopped(result.Value, err)
	}
	return c.answer(c.withType(result.Value))
}

// save writes an executable. Failing to is an error only if the cell named the file.
func (c *call) save(executable *x86gen.Executable, target x86gen.Target) error {
	if c.options.FS != nil {
		return nil
	}
	name := c.text(outputOption, map[x86gen.Target]string{x86gen.Linux: "a.out", x86gen.Windows: "a.exe"}[target])
	err := checkReplaceable(c.options.locate(name))
	if err == nil {
		err = atomicfile.Write(c.options.locate(name), executable.Bytes(), 0o777)
	}
	switch {
	case err == nil:
		c.printf("Wrote %s.", name)
	case c.has(outputOption):
		return diag.Errorf(codeFile, c.given[outputOption].Span, "cannot write %s: %v", name, causeOf(err))
	default:
		c.printf("Could not write %s: %v. Name another file with -o.", name, causeOf(err))
	}
	return nil
}

// checkReplaceable keeps a slip from writing over a notebook or a program.
func checkReplaceable(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	magic := make([]byte, 4)
	if info.Mode().IsRegular() {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, _ = io.ReadFull(file, magic) // a shorter file is no executable
	}
	if string(magic) != "\x7fELF" && !bytes.HasPrefix(magic, []byte("MZ")) {
		return errors.New("it exists, and is not an executable")
	}
	return nil
}
