package link

import (
	"context"
	"time"

	"pcflab/pcf/diag"
	"pcflab/pcf/phrase"
	"pcflab/pcf/syntax"
)

// The checker bounds its work on one file, but here it sees a declaration at a
// time. These bound all of one student's, so that nobody can hold up the class.
const (
	maxTypeParts = 1_000_000        // in the types that a linker keeps
	maxChecking  = 30 * time.Second // a backstop, where real work takes a millisecond
)

// exhausted is why no more of a student's declarations are checked, or nil.
func (l *Linker) exhausted(d *Decl) *Fault {
	switch {
	case l.work == nil:
		return nil
	case l.ctx.Err() != nil || l.work.checking > maxChecking:
		return &Fault{Err: context.DeadlineExceeded}
	case l.typeParts > maxTypeParts:
		return &Fault{Decl: d, Err: diag.Limitf("type-too-large", d.Item.Where(),
			"the types of all definitions together have more than %s parts", phrase.Count(maxTypeParts))}
	}
	return nil
}

// charge counts what it took to check some items.
func (l *Linker) charge(checked []syntax.Item, start time.Time) {
	if l.work == nil {
		return
	}
	l.work.checking += time.Since(start)
	for _, item := range checked {
		if def, ok := item.(*syntax.Def); ok && def.Type != nil {
			for todo := []*syntax.Type{def.Type}; len(todo) > 0; l.typeParts++ {
				todo = append(todo[:len(todo)-1], todo[len(todo)-1].Args...)
			}
		}
	}
}
