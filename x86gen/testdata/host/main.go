// Command host compiles and runs programs, so that a test can see that done on Windows.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"time"

	"pcflab/pcf"
	"pcflab/pcf/budget"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/translate"
	"pcflab/x86gen"
)

func run(text string, timeout time.Duration) (string, error) {
	programs, err := pcf.Load(source.NewFile("a.pcf", text), false).Programs()
	if err != nil {
		return "", err
	}
	options := x86gen.Options{Backend: x86gen.Thesis, Limits: budget.Limits{Steps: math.MaxInt64}}
	executable, err := x86gen.Compile(context.Background(), translate.Lower(programs[0]), options)
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	result, err := executable.Run(ctx)
	return result.Value, err
}

func main() {
	folder, err := os.MkdirTemp("", "host")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	os.Setenv("TMP", folder)

	fmt.Println(run("main :: [Int] = [6 * 7];", time.Hour))
	value, err := run("main :: Int = 1 / 0;", time.Hour)
	fmt.Println(value, diag.CodeOf(err))
	_, err = run("main :: Int = main;", 300*time.Millisecond)
	fmt.Println(err)
	left, _ := os.ReadDir(folder)
	fmt.Println(len(left), "files left")
}
