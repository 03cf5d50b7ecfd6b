package main

import (
	"fmt"
	"strings"

	"pcflab/pcf"
	"pcflab/pcf/source"
	"pcflab/pcf/syntax"
	"pcflab/pcf/value"
)

// prelude prints values as PCF⁺ does, and has its `and` and `or`, which evaluate both sides.
const prelude = `{-# LANGUAGE BangPatterns #-}
module Main (main) where
import Data.List (intercalate)
class Display a where display :: a -> String
instance Display Int where display = show
instance Display Bool where display = show
instance Display a => Display [a] where display xs = "[" ++ intercalate ", " (map display xs) ++ "]"
instance (Display a, Display b) => Display (a, b) where display (a, b) = "(" ++ display a ++ ", " ++ display b ++ ")"
both, either' :: Bool -> Bool -> Bool
both !p !q = p && q
either' !p !q = p || q
main :: IO ()
main = putStrLn (display v_main)
`

// haskell is a program's twin, construct for construct. Its Int is GHC's, so
// the program must not overflow 32 bits. It may not declare a name twice, and
// its main may hold only Int, Bool, lists and pairs.
func haskell(file *source.File) (string, error) {
	unit := pcf.Load(file, false)
	if err := unit.Err(); err != nil {
		return "", err
	}
	var out strings.Builder
	out.WriteString(prelude)
	for _, item := range unit.Items {
		switch item := item.(type) {
		case *syntax.Def:
			fmt.Fprintf(&out, "v_%s :: %s\nv_%[1]s = %[3]s\n", item.Name.Text, typeOf(item.Type), term(item.Body))
		case *syntax.Data:
			params := joined(item.Params, " ", func(n syntax.Name) string { return n.Text })
			variants := joined(item.Variants, " | ", func(v *syntax.Variant) string {
				return "C" + v.Name.Text + " " + joined(v.Fields, " ", typeOf)
			})
			fmt.Fprintf(&out, "data T%s %s = %s\n", item.Name.Text, params, variants)
		}
	}
	return out.String(), nil
}

func joined[T any](items []T, separator string, write func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = write(item)
	}
	return strings.Join(texts, separator)
}

func typeOf(t *syntax.Type) string {
	switch t.Kind {
	case syntax.IntType:
		return "Int"
	case syntax.BoolType:
		return "Bool"
	case syntax.VarType:
		return t.Name
	case syntax.FuncType:
		return "(" + joined(t.Args, " -> ", typeOf) + ")"
	case syntax.ListType:
		return "[" + typeOf(t.Args[0]) + "]"
	case syntax.TupleType:
		return "(" + joined(t.Args, ", ", typeOf) + ")"
	}
	return "(T" + t.Name + " " + joined(t.Args, " ", typeOf) + ")"
}

func term(t syntax.Term) string {
	switch t := t.(type) {
	case *syntax.Var:
		return "v_" + t.Name
	case *syntax.Global:
		return "v_" + t.Def.Name.Text
	case *syntax.Con:
		return "C" + t.Variant.Name.Text
	case *syntax.Int:
		return fmt.Sprintf("(%d :: Int)", t.Value)
	case *syntax.Bool:
		return value.OfBool(t.Value).String()
	case *syntax.List:
		return "[" + joined(t.Items, ", ", term) + "]"
	case *syntax.Tuple:
		return "(" + joined(t.Items, ", ", term) + ")"
	}
	return "(" + compound(t) + ")"
}

func compound(t syntax.Term) string {
	switch t := t.(type) {
	case *syntax.Prim:
		return operation(t)
	case *syntax.If:
		return "if " + term(t.Cond) + " then " + term(t.Then) + " else " + term(t.Else)
	case *syntax.Lambda:
		if t.Strict {
			return `\ !v_` + t.Param.Text + " -> " + term(t.Body)
		}
		return `\ v_` + t.Param.Text + " -> " + term(t.Body)
	case *syntax.Rec:
		return fmt.Sprintf("let { v_%s = %s } in v_%[1]s", t.Self.Text, term(t.Body))
	case *syntax.App:
		return term(t.Fun) + " " + term(t.Arg)
	case *syntax.Let:
		if t.Recursive {
			return fmt.Sprintf("let { v_%s = %s } in %s", t.Name.Text, term(t.Value), term(t.Body))
		}
		return fmt.Sprintf("let { new = %s } in let { v_%s = new } in %s", term(t.Value), t.Name.Text, term(t.Body))
	case *syntax.Cons:
		return term(t.Head) + " : " + term(t.Tail)
	case *syntax.Case:
		arms := joined(t.Arms, "; ", func(a syntax.Arm) string { return pattern(a.Pattern) + " -> " + term(a.Body) })
		return "case " + term(t.Scrutinee) + " of { " + arms + " }"
	}
	return "undefined"
}

func operation(t *syntax.Prim) string {
	operands := func(separator string) string {
		return joined(t.Args, separator, func(arg syntax.Term) string {
			if t.Op.Operand() == value.Int {
				return "(" + term(arg) + " :: Int)"
			}
			return term(arg)
		})
	}
	switch t.Op {
	case value.Not, value.Neg:
		return t.Op.String() + " " + operands("")
	case value.And:
		return "both " + operands(" ")
	case value.Or:
		return "either' " + operands(" ")
	case value.Div:
		return "quot " + operands(" ")
	case value.Rem:
		return "rem " + operands(" ")
	case value.Eq:
		return operands(" == ")
	}
	return operands(" " + t.Op.String() + " ")
}

func pattern(p *syntax.Pattern) string {
	switch p.Kind {
	case syntax.IntPattern:
		return fmt.Sprintf("(%d)", p.Value)
	case syntax.BoolPattern:
		return value.OfBool(p.Value != 0).String()
	case syntax.ConPattern:
		return "(C" + p.Name + " " + joined(p.Args, " ", pattern) + ")"
	case syntax.ConsPattern:
		return "(" + joined(p.Args, " : ", pattern) + ")"
	case syntax.ListPattern:
		return "[" + joined(p.Args, ", ", pattern) + "]"
	case syntax.TuplePattern:
		return "(" + joined(p.Args, ", ", pattern) + ")"
	}
	if p.Name == "_" {
		return "_"
	}
	return "v_" + p.Name
}
