// Package publish writes a built site to a folder without losing anything that a
// person put there. A manifest in the folder records what earlier builds wrote,
// and only a file that is still as a build left it is ever replaced or removed.
package publish

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pcflab/internal/atomicfile"
)

// Manifest is the name of the record in the output folder.
const Manifest = ".pcf-lessons.json"

const format = 1

// A manifest lists for each file the hashes under which it counts as untouched:
// one, or while a build is under way the old and the new.
type manifest struct {
	Format int                 `json:"format"`
	Files  map[string][]string `json:"files"`
}

// A Kept is a file that was edited after a build, and so was left alone.
type Kept struct {
	Name  string
	Fresh string // where its new version went, or "" if the build has none
}

type plan struct {
	dir    string
	old    map[string][]string
	next   map[string][]string
	write  map[string][]byte
	remove []string
	kept   []Kept
}

// Write makes dir hold files, whose names have slashes. If a file that no build
// wrote is in the way, it writes nothing.
func Write(dir string, files map[string][]byte) ([]Kept, error) {
	p := plan{dir: dir, next: map[string][]string{}, write: map[string][]byte{}}
	if err := p.readManifest(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := p.place(name, files[name]); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.old)) {
		if p.next[name] == nil {
			p.retire(name)
		}
	}
	return p.kept, p.carryOut()
}

func (p *plan) path(name string) string { return filepath.Join(p.dir, filepath.FromSlash(name)) }

func (p *plan) readManifest() error {
	if info, err := os.Stat(p.dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, and a site needs a folder", p.dir)
	}
	data, err := os.ReadFile(p.path(Manifest))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var m manifest
	err = json.Unmarshal(data, &m)
	switch {
	case m.Format > format:
		return fmt.Errorf("%s was built by a newer pcflab (format %d); upgrade, or build into another folder", p.dir, m.Format)
	case err != nil || slices.ContainsFunc(slices.Collect(maps.Keys(m.Files)), func(name string) bool { return !filepath.IsLocal(name) }):
		return fmt.Errorf("%s is damaged, so edited files cannot be told from built ones; build into another folder", p.path(Manifest))
	}
	p.old = m.Files
	return nil
}

const (
	absent     = ""
	unreadable = "?" // a folder, a link or the like, which matches no hash
)

func (p *plan) hashOnDisk(name string) string {
	info, err := os.Lstat(p.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return absent
	} else if err != nil || !info.Mode().IsRegular() {
		return unreadable
	}
	file, err := os.Open(p.path(name))
	if err != nil {
		return unreadable
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return unreadable
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func (p *plan) place(name string, data []byte) error {
	sum := sha256.Sum256(data)
	wanted, found := hex.EncodeToString(sum[:]), p.hashOnDisk(name)
	built, ours := p.old[name]
	switch {
	case found == wanted && !ours: // it may be the author's own image, so it is not ours to remove later
	case found == wanted:
		p.next[name] = []string{wanted}
	case found == absent || slices.Contains(built, found):
		p.next[name], p.write[name] = []string{wanted}, data
	case !ours:
		return fmt.Errorf("%s is in the way, and no build wrote it; move it, or build into another folder", p.path(name))
	case slices.Contains(built, wanted):
		p.next[name], p.kept = built, append(p.kept, Kept{Name: name})
	default:
		fresh := strings.TrimSuffix(name, path.Ext(name)) + ".new" + path.Ext(name)
		p.next[name], p.kept = built, append(p.kept, Kept{Name: name, Fresh: fresh})
		return p.place(fresh, data)
	}
	return nil
}

// retire removes a file that the site no longer has, unless it was edited.
func (p *plan) retire(name string) {
	switch found := p.hashOnDisk(name); {
	case slices.Contains(p.old[name], found):
		p.remove = append(p.remove, name)
	case found != absent && found != unreadable:
		p.next[name], p.kept = p.old[name], append(p.kept, Kept{Name: name})
	}
}

// carryOut first records both versions of each file, so that a build which is
// interrupted leaves nothing that the next would take for someone's work.
func (p *plan) carryOut() error {
	both := maps.Clone(p.next)
	for name, hashes := range p.old {
		both[name] = slices.Concat(hashes, both[name])
	}
	if err := p.writeManifest(both); err != nil {
		return err
	}
	// Removal comes first: where names ignore case, an old name may be a new one.
	for _, name := range p.remove {
		if err := os.Remove(p.path(name)); err != nil {
			return err
		}
		for dir := path.Dir(name); dir != "." && removeIfEmpty(p.path(dir)); {
			dir = path.Dir(dir)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.write)) {
		if err := p.writeFile(name, p.write[name]); err != nil {
			return err
		}
	}
	return p.writeManifest(p.next)
}

func removeIfEmpty(dir string) bool {
	info, err := os.Lstat(dir)
	return err == nil && info.IsDir() && os.Remove(dir) == nil
}

func (p *plan) writeManifest(files map[string][]string) error {
	data, err := json.MarshalIndent(manifest{Format: format, Files: files}, "", " ")
	if err != nil {
		return err
	}
	return p.writeFile(Manifest, append(data, '\n'))
}

func (p *plan) writeFile(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(p.path(name)), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(p.path(name), data, 0o666)
}
