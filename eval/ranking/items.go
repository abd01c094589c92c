package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// readFiles returns the texts of the files under a folder whose paths pass a test.
func readFiles(dir string, wanted func(name string) bool) (map[string]string, error) {
	texts, root := map[string]string{}, os.DirFS(dir)
	return texts, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || !wanted(name) {
			return err
		}
		text, err := fs.ReadFile(root, name)
		texts[name] = string(text)
		return err
	})
}

// linkItems takes the text of each link between Sphinx pages as a query for the page that it
// leads to. It keeps texts of two to eight words that are not paths.
func linkItems(dir string) (knownItems, error) {
	const extension = ".rst.txt"
	pages, err := readFiles(dir, func(name string) bool {
		return strings.HasSuffix(name, extension) && !strings.HasPrefix(name, "translations/")
	})
	label := regexp.MustCompile(`(?m)^\.\. _([^:\n]+):\s*$`)
	link := regexp.MustCompile(":(ref|doc):`([^`<]+)<([^`>]+)>`")
	pageOfLabel := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		for _, match := range label.FindAllStringSubmatch(pages[name], -1) {
			pageOfLabel[strings.ToLower(match[1])] = name
		}
	}
	items := knownItems{}
	for name, text := range pages {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			words, target := strings.Fields(strings.ToLower(match[2])), match[3]
			switch {
			case match[1] == "ref":
				target = pageOfLabel[strings.ToLower(target)]
			case path.IsAbs(target):
				target = target[1:] + extension
			default:
				target = path.Join(path.Dir(name), target) + extension
			}
			query := strings.Join(words, " ")
			isQuery := len(words) >= 2 && len(words) <= 8 && !strings.Contains(query, "/")
			if isQuery && pages[target] != "" && target != name {
				items[query] = append(items[query], target)
			}
		}
	}
	return items, err
}

// maintainerItems takes the title of every fourth entry of Linux's MAINTAINERS as a
// query for the C files that the entry names.
func maintainerItems(dir string) (knownItems, error) {
	const preface, step = 10, 4 // in paragraphs
	text, err := os.ReadFile(filepath.Join(dir, "MAINTAINERS"))
	items, entries := knownItems{}, strings.Split(string(text), "\n\n")
	for i := preface; i < len(entries); i += step {
		lines := strings.Split(strings.TrimSpace(entries[i]), "\n")
		for _, line := range lines {
			name, isFile := strings.CutPrefix(line, "F:\t")
			if _, err := os.Stat(filepath.Join(dir, name)); isFile && strings.HasSuffix(name, ".c") && err == nil {
				query := strings.ToLower(lines[0])
				items[query] = append(items[query], name)
			}
		}
	}
	return items, err
}

// nameItems draws exported top-level names, each as a query for the files that declare it. Tests and
// vendored packages export nothing. Go's own parser finds the names, not the rules that ranking uses.
func nameItems(dir string, seed uint64) (knownItems, error) {
	const drawn = 300
	sources, err := readFiles(dir, func(name string) bool {
		isOwn := !strings.Contains("/"+name, "/testdata/") && !strings.Contains("/"+name, "/vendor/")
		return isOwn && strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
	})
	all := knownItems{}
	for name, source := range sources {
		if file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.SkipObjectResolution); err == nil {
			for _, declared := range topLevelNames(file) {
				if declared.IsExported() {
					all[declared.Name] = append(all[declared.Name], name)
				}
			}
		}
	}
	names, items := slices.Sorted(maps.Keys(all)), knownItems{}
	for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(names))[:min(drawn, len(names))] {
		items[names[i]] = all[names[i]]
	}
	return items, err
}

func topLevelNames(file *ast.File) (names []*ast.Ident) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if node.Recv == nil {
				names = append(names, node.Name)
			}
		case *ast.TypeSpec:
			names = append(names, node.Name)
		case *ast.ValueSpec:
			names = append(names, node.Names...)
		}
		return false
	})
	return names
}
