package released_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/internal/released"
)

func TestGoNames(t *testing.T) {
	list := exec.Command("go", "list", "-export", "-f", "{{.Name}}\t{{.ImportPath}}\t{{.Export}}", "./...")
	list.Dir = enginetest.Root(t)
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if path := fields[1]; fields[0] != "main" && !strings.Contains(path, "/internal") {
			open := func(string) (io.ReadCloser, error) { return os.Open(fields[2]) }
			pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
			if err != nil {
				t.Fatal(err)
			}
			names = append(names, exportedBy(pkg)...)
		}
	}
	for _, name := range names {
		if strings.Contains(name, "internal/") {
			t.Errorf("outsiders cannot name a type in: %s", name)
		}
	}
	released.Check(t, "go", names)
}

// exportedBy has a line for each name, field and method, with its type.
func exportedBy(pkg *types.Package) (lines []string) {
	add := func(name string, t types.Type) {
		lines = append(lines, fmt.Sprintf("%s %s %s", pkg.Path(), name, describe(t, pkg)))
	}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		_, isType := object.(*types.TypeName)
		switch {
		case !object.Exported():
		case !isType:
			add(name, object.Type())
		default:
			add("type "+name, object.Type().Underlying())
			if fields, ok := object.Type().Underlying().(*types.Struct); ok {
				for field := range fields.Fields() {
					if field.Exported() {
						add(name+"."+field.Name(), field.Type())
					}
				}
			}
			for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
				if method.Obj().Exported() {
					add(name+"."+method.Obj().Name(), method.Type())
				}
			}
		}
	}
	return lines
}

// describe leaves out what may change: a struct's other fields, and the names of parameters.
func describe(t types.Type, from *types.Package) string {
	switch t := t.(type) {
	case *types.Struct:
		return "struct"
	case *types.Signature:
		unnamed := func(tuple *types.Tuple) string {
			var parts []string
			for v := range tuple.Variables() {
				parts = append(parts, describe(v.Type(), from))
			}
			return strings.Join(parts, ", ")
		}
		variadic := ""
		if t.Variadic() {
			variadic = "..."
		}
		return fmt.Sprintf("func(%s%s) (%s)", unnamed(t.Params()), variadic, unnamed(t.Results()))
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == from {
			return ""
		}
		return strings.TrimPrefix(pkg.Path(), "pcflab/")
	})
}
