// Package lessons turns lessons in Markdown into a static site and Jupyter
// notebooks, serves them with cells that run, and holds a ready-made course.
// The dialect is described in docs/lessons.md.
package lessons

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"

	"pcflab/lessons/internal/publish"
	"pcflab/lessons/internal/site"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

// A Course is a folder of lessons, or a single lesson.
type Course struct {
	folder site.Folder
	root   *os.Root // nil for the built-in course
}

// Open opens a folder or one Markdown file. Nothing outside that folder is ever
// read, even through a symbolic link. The caller must Close the course.
func Open(path string) (*Course, error) {
	info, err := os.Stat(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, failure.Err)
	}
	folder := site.Folder{Name: path}
	if !info.IsDir() {
		if !site.IsLesson(path) {
			return nil, fmt.Errorf("%s is not a folder or a Markdown file (.md)", path)
		}
		folder = site.Folder{Name: filepath.Dir(path), Only: filepath.Base(path)}
	}
	root, err := os.OpenRoot(folder.Name)
	if err != nil {
		return nil, err
	}
	folder.FS = root.FS()
	return &Course{folder: folder, root: root}, nil
}

// BuiltIn is the course that comes with pcflab.
func BuiltIn() *Course {
	return &Course{folder: site.Folder{FS: embeddedFolder("course"), Name: "course"}}
}

// Close releases the course's folder.
func (c *Course) Close() error {
	if c.root == nil {
		return nil
	}
	return c.root.Close()
}

// Options adjust [Course.Build] and [Course.Serve].
type Options struct {
	// KaTeX is the folder that holds katex.min.js, or "none". If it is empty,
	// KaTeX is looked for in $PCF_KATEX and where the wheel installs it.
	KaTeX string
	// Strict makes Build fail on a warning.
	Strict bool
	// Log receives warnings and notes. It may be nil.
	Log io.Writer
}

func (o Options) log() io.Writer {
	if o.Log == nil {
		return io.Discard
	}
	return o.Log
}

func (o Options) noteMissingKaTeX(katex fs.FS) {
	if katex == nil && o.KaTeX != "none" {
		fmt.Fprintln(o.log(), "note: KaTeX was not found, so mathematics is shown in a plain form; "+
			"the pcflab wheel includes it, or run `npm install katex` and add --katex node_modules/katex/dist")
	}
}

// Build writes the site to the folder out, with the notebooks in out/notebooks,
// and returns the number of Markdown files that it built. A build that fails
// writes nothing. A file that no build wrote, or that was edited since, is
// never replaced or removed.
func (c *Course) Build(ctx context.Context, out string, options Options) (int, error) {
	katex, err := site.FindKaTeX(options.KaTeX)
	if err != nil {
		return 0, err
	}
	built, err := site.Build(ctx, c.folder, site.Options{KaTeX: katex})
	if len(built.Warnings) > 0 {
		fmt.Fprintln(options.log(), built.Warnings)
	}
	if err != nil {
		return 0, err
	}
	if options.Strict && len(built.Warnings) > 0 {
		return 0, diag.Errorf(built.Warnings[0].Code, source.Span{}, "a strict build allows no warnings")
	}
	if built.HasMath {
		options.noteMissingKaTeX(katex)
	}
	maps.Copy(built.Files, built.Copies)
	kept, err := publish.Write(out, built.Files)
	if err != nil {
		return 0, err
	}
	if c.root != nil && holds(out, c.folder.Name) {
		fmt.Fprintf(options.log(), "warning: %s also holds the lessons' sources, with their solutions and hidden tests; build into another folder to publish\n", out)
	}
	for _, file := range kept {
		note := fmt.Sprintf("note: %s has been edited, so it is kept as it is", filepath.Join(out, file.Name))
		if file.Fresh != "" {
			note += "; the new version is " + filepath.Base(file.Fresh)
		}
		fmt.Fprintln(options.log(), note)
	}
	return built.Lessons(), nil
}

// holds reports whether inner is the folder outer, or lies within it.
func holds(outer, inner string) bool {
	target, _ := os.Stat(outer)
	inner, _ = filepath.Abs(inner)
	for below := ""; inner != below; inner, below = filepath.Dir(inner), inner {
		if info, err := os.Stat(inner); err == nil && os.SameFile(info, target) {
			return true
		}
	}
	return false
}

// ReadMaster converts an assignment in Markdown to the bytes of a master notebook
// in nbgrader's cell format, with its solutions and hidden tests. It runs nothing.
func ReadMaster(path string) ([]byte, error) {
	master, err := site.ReadMaster(path)
	if err != nil {
		return nil, err
	}
	return master.Marshal()
}
