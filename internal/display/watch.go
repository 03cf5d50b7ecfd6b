package display

import "context"

type watcherKey struct{}

// Watch returns a context under which a cell hands each of its pictures to watcher,
// whole. The cell's outputs hold only the forms that a notebook stores.
func Watch(ctx context.Context, watcher func(Picture)) context.Context {
	return context.WithValue(ctx, watcherKey{}, watcher)
}

// Announce passes a picture to the context's watcher, if it has one.
func Announce(ctx context.Context, p Picture) {
	if watcher, ok := ctx.Value(watcherKey{}).(func(Picture)); ok {
		watcher(p)
	}
}
