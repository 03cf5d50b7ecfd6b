package site

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"html"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"pcflab/internal/display"
	"pcflab/lessons/internal/myst"
)

//go:embed assets
var assets embed.FS

//go:embed page.html
var pageTemplate string

var layout = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageTemplate)) })

// A view is what the template shows.
type view struct {
	Course, Language string
	Title, Summary   string
	Root             string // leads from the page to the top of the site
	Heading          bool   // the body lacks a title of its own
	Body, Navigation template.HTML
	Contents         []group // of the whole course, on the front page
	Headings         []myst.Heading
	Previous, Next   *entry
	Notebook         string
	KaTeX, Live      bool
	Tool             string // the script and stylesheet of a page of the server's own
}

func (s *Site) render() error {
	if err := s.addAssets(); err != nil {
		return err
	}
	groups := s.groups()
	navigation := map[string]string{}
	position := map[*page]int{}
	for i, p := range s.pages {
		position[p] = i
		if root := rootOf(p.url); navigation[root] == "" {
			navigation[root] = navigationHTML(groups, root)
		}
	}
	var mutex sync.Mutex
	err := s.eachPage(func(p *page) error {
		files, err := s.renderPage(position[p], groups, navigation[rootOf(p.url)])
		mutex.Lock()
		defer mutex.Unlock()
		maps.Copy(s.Files, files)
		return err
	})
	if s.folder.Only != "" {
		s.Files[indexFile] = s.Files[s.pages[0].url]
	}
	for _, name := range slices.Sorted(maps.Keys(s.Copies)) {
		if s.Files[name] != nil {
			return fmt.Errorf("%s has the name of a file that the build writes; rename it", s.folder.display(name))
		}
	}
	return err
}

func rootOf(url string) string { return strings.Repeat("../", strings.Count(url, "/")) }

func (s *Site) renderPage(i int, groups []group, navigation string) (map[string][]byte, error) {
	p, files := s.pages[i], map[string][]byte{}
	p.fillCells()
	v := s.view(p.title(), navigation, p.url)
	v.Summary, v.Heading, v.KaTeX = entryOf(p).Summary, !p.doc.HasTopHeading(), p.doc.HasMath && s.options.KaTeX != nil
	v.Body = template.HTML(p.doc.HTML(display.Highlight))
	v.Headings = slices.DeleteFunc(slices.Clone(p.doc.Headings), func(h myst.Heading) bool { return h.Level != 2 && h.Level != 3 })
	if i == 0 {
		v.Contents = groups
	} else {
		v.Previous = new(entryOf(s.pages[i-1]))
	}
	if i+1 < len(s.pages) {
		v.Next = new(entryOf(s.pages[i+1]))
	}
	if p.notebookURL() != "" {
		v.Notebook = relativeURL(p.url, p.notebookURL())
		if err := p.addNotebook(files); err != nil {
			return nil, err
		}
	}
	var err error
	files[p.url], err = v.html()
	return files, err
}

// addNotebook also puts the files that the lesson loads where its notebook will look for them.
func (p *page) addNotebook(files map[string][]byte) (err error) {
	n := p.run.released
	if !p.doc.IsAssignment() {
		n = p.notebook()
	}
	for name, data := range p.run.loaded {
		files[path.Join(NotebookFolder, name)] = data
	}
	files[p.notebookURL()], err = n.Marshal()
	return err
}

func (s *Site) view(title, navigation, url string) view {
	link := navigationLink(rootOf(url) + relativeURL("", url))
	return view{
		Course: s.title(), Language: s.settings.Language, Title: title, Root: rootOf(url), Live: s.options.Live,
		Navigation: template.HTML(strings.Replace(navigation, link, link+` aria-current="page"`, 1)),
	}
}

func (v view) html() ([]byte, error) {
	var b bytes.Buffer
	err := layout().Execute(&b, v)
	return b.Bytes(), err
}

func navigationLink(url string) string { return `<a href="` + html.EscapeString(url) + `"` }

// navigationHTML is the one part of a page that grows with the course, so it is
// written once for each depth of folder, and not through the template for each page.
func navigationHTML(groups []group, root string) string {
	var b strings.Builder
	for _, g := range groups {
		if title := html.EscapeString(g.Title); g.URL != "" {
			fmt.Fprintf(&b, `<p class="group">%s>%s</a></p>`, navigationLink(root+g.URL), title)
		} else if title != "" {
			fmt.Fprintf(&b, `<p class="group">%s</p>`, title)
		}
		b.WriteString("<ul>\n")
		for _, e := range g.Entries {
			fmt.Fprintf(&b, `<li>%s><span class="number">%s</span>%s</a></li>`+"\n", navigationLink(root+e.URL), e.Number, html.EscapeString(e.Title))
		}
		b.WriteString("</ul>\n")
	}
	return b.String()
}

// Frame puts a page of the server's own in the site's layout. A tool's page takes
// the whole width, and loads TOOL.js and TOOL.css from the asset folder.
func (s *Site) Frame(title, tool string, body template.HTML) ([]byte, error) {
	v := s.view(title, "", "")
	if v.Body, v.Tool, v.Root = body, tool, "/"; tool == "" {
		v.Navigation = template.HTML(navigationHTML(s.groups(), v.Root))
	}
	return v.html()
}

// Assets are the scripts and stylesheets of every site.
func Assets() map[string][]byte {
	files := map[string][]byte{
		AssetFolder + "/pictures.css": []byte(display.Stylesheet()),
		AssetFolder + "/pictures.js":  []byte(display.Script()),
	}
	AddAssets(files, assets)
	return files
}

// AddAssets puts the files of an embedded folder named assets in the asset folder.
func AddAssets(files map[string][]byte, embedded embed.FS) {
	entries, _ := embedded.ReadDir("assets") // embedded files are always there
	for _, entry := range entries {
		files[path.Join(AssetFolder, entry.Name())], _ = fs.ReadFile(embedded, "assets/"+entry.Name())
	}
}

func (s *Site) addAssets() error {
	maps.Copy(s.Files, Assets())
	index, err := json.Marshal(s.searchIndex())
	if err != nil {
		return err
	}
	// A script, not JSON: a page opened from a file may not fetch.
	s.Files[AssetFolder+"/search-index.js"] = fmt.Appendf(nil, "window.pcfSearchIndex = %s;\n", index)
	if s.HasMath && s.options.KaTeX != nil {
		return addKaTeX(s.Files, s.options.KaTeX)
	}
	return nil
}

type searchEntry struct {
	URL     string `json:"url"`
	Page    string `json:"page"`
	Heading string `json:"heading"`
	Text    string `json:"text"`
}

func (s *Site) searchIndex() []searchEntry {
	entries := []searchEntry{}
	for _, p := range s.pages {
		for _, section := range p.doc.Sections() {
			e := searchEntry{URL: relativeURL("", p.url), Page: p.title(), Text: section.Body}
			if section.Level > 1 {
				e.URL, e.Heading = e.URL+"#"+section.ID, section.Text
			}
			entries = append(entries, e)
		}
	}
	return entries
}
