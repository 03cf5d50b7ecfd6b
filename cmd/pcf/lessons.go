package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pcflab/internal/display"
	"pcflab/lessons"
	"pcflab/pcf/phrase"
)

func init() { register(newLessonsCommand) }

func newLessonsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "lessons",
		Short:   "Start, build or serve a course of Markdown lessons",
		Example: "  pcf lessons serve --course\n  pcf lessons new my-course\n  pcf lessons build my-course -o site",
	}
	return group(cmd, newLessonsNewCommand(), newLessonsBuildCommand(), newLessonsServeCommand())
}

func newLessonsNewCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "new DIR",
		Short:   "Start a course with a sample lesson and assignment",
		Example: "  pcf lessons new my-course\n  pcf lessons new --course my-course",
		Args:    takes("DIR"),
	}
	builtIn := cmd.Flags().Bool("course", false, "start from a copy of the built-in course")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		create := lessons.WriteStarter
		if *builtIn {
			create = lessons.WriteBuiltIn
		}
		if err := create(args[0]); err != nil {
			return err
		}
		dir := args[0]
		if strings.ContainsAny(dir, " '&()") {
			dir = `"` + dir + `"`
		}
		fmt.Fprintf(cmd.OutOrStdout(), "started a course in %s; see it with `pcf lessons serve %[1]s`\n", dir)
		return nil
	}
	return cmd
}

func newLessonsBuildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "build DIR|FILE -o OUT",
		Short: "Build a static site, and a notebook for each lesson",
		Long: `Build runs the cells of a folder of Markdown lessons, or of one, and writes a site
to OUT and notebooks to OUT/notebooks. Assignments appear as students get them.
A file in OUT that no build wrote, or that was edited since, is never replaced.`,
		Example: "  pcf lessons build my-course -o site\n  pcf lessons build lesson.md -o site\n  pcf lessons build --course -o site",
	}
	var out string
	options := courseFlags(cmd, func(course *lessons.Course, options lessons.Options) error {
		if out == "" {
			return usageError(cmd, errors.New("-o OUT is missing"))
		}
		pages, err := course.Build(cmd.Context(), out, options)
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "built %s; open %s\n", phrase.Plural(pages, "page"), filepath.Join(out, "index.html"))
		}
		return err
	})
	cmd.Flags().StringVarP(&out, "output", "o", "", "the folder to write")
	cmd.Flags().BoolVar(&options.Strict, "strict", false, "fail on a warning")
	return cmd
}

func newLessonsServeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve DIR|FILE",
		Short: "Serve a course on this machine, with live cells and the workbench",
		Long: `Serve shows a course at 127.0.0.1, and rebuilds it when a file is saved. Cells can
be edited and run in the browser. The workbench checks, compiles and runs a program.

There is no password: anyone with an account on this machine can use it. To give a
class the course, publish the folder that "pcf lessons build" writes.`,
		Example: "  pcf lessons serve my-course\n  pcf lessons serve --course --port 9000",
	}
	port := cmd.Flags().Uint16("port", 8123, "the port to listen on; 0 picks a free one")
	courseFlags(cmd, func(course *lessons.Course, options lessons.Options) error {
		return course.Serve(cmd.Context(), int(*port), options, func(url string) {
			fmt.Fprintf(cmd.OutOrStdout(), "course:    %s\nworkbench: %[1]sworkbench\nCtrl+C stops the server.\n", url)
		})
	})
	return cmd
}

// courseFlags makes cmd open the course that its arguments name, and pass it to run.
func courseFlags(cmd *cobra.Command, run func(*lessons.Course, lessons.Options) error) *lessons.Options {
	options := &lessons.Options{}
	builtIn := cmd.Flags().Bool("course", false, "use the built-in course in place of DIR")
	cmd.Flags().StringVar(&options.KaTeX, "katex", "", "the folder of katex.min.js, or none (default $PCF_KATEX, or the installed copy)")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *builtIn {
			return takes()(cmd, args)
		}
		return takes("DIR (or --course)")(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		course := lessons.BuiltIn()
		if !*builtIn {
			if course, err = lessons.Open(args[0]); err != nil {
				return err
			}
		}
		defer course.Close()
		defer display.Close()
		options.Log = cmd.ErrOrStderr()
		return run(course, *options)
	}
	return options
}
