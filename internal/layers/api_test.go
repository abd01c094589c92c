package layers

import (
	"bytes"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var extend = flag.Bool("extend", false, "add what is new in the API to api.txt")

// What a release has exported stays, so api.txt only grows.
func TestAPIIsAsListed(t *testing.T) {
	data, err := os.ReadFile("api.txt")
	if err != nil {
		t.Fatal(err)
	}
	listed := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	actual := exportedAPI(t)
	for _, line := range listed {
		if !slices.Contains(actual, line) {
			t.Errorf("gone or changed, which breaks callers: %s", line)
		}
	}
	if *extend && !t.Failed() {
		if err := os.WriteFile("api.txt", []byte(strings.Join(actual, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range actual {
		if !slices.Contains(listed, line) {
			t.Errorf("new; to promise it, run `go test ./internal/layers -extend`: %s", line)
		}
	}
}

func TestAPINamesNothingInternal(t *testing.T) {
	for _, line := range exportedAPI(t) {
		if strings.Contains(line, "internal/") {
			t.Errorf("callers cannot name a type in %s", line)
		}
	}
}

func TestEachPublicPackageHasAnExample(t *testing.T) {
	for _, path := range publicPackages(t) {
		tests, _ := filepath.Glob(filepath.Join("../..", strings.TrimPrefix(path, module), "*_test.go"))
		if !slices.ContainsFunc(tests, func(name string) bool {
			source, _ := os.ReadFile(name)
			return bytes.Contains(source, []byte("\nfunc Example")) && bytes.Contains(source, []byte("// Output:"))
		}) {
			t.Errorf("%s has no runnable example", path)
		}
	}
}

func publicPackages(t *testing.T) []string {
	libraries := goList(t, `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`)
	return slices.DeleteFunc(libraries, func(path string) bool { return strings.Contains(path, "/internal/") })
}

// exportedAPI returns a sorted line for each exported name.
func exportedAPI(t *testing.T) (lines []string) {
	public, archives := publicPackages(t), map[string]string{}
	list := []string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}
	for _, line := range runGo(t, append(list, public...)...) {
		path, archive, _ := strings.Cut(line, " ")
		archives[path] = archive
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(archives[path]) }
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", open)
	for _, path := range public {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				for _, line := range describe(object) {
					lines = append(lines, strings.ReplaceAll(path+": "+line, module, ""))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describe(object types.Object) (lines []string) {
	local := types.RelativeTo(object.Pkg())
	line := types.ObjectString(object, local)
	if constant, ok := object.(*types.Const); ok {
		return []string{line + " = " + constant.Val().ExactString()}
	}
	if function, ok := object.(*types.Func); ok {
		return []string{"func " + function.Name() + withoutNames(function.Signature(), local)}
	}
	if name, ok := object.(*types.TypeName); !ok || name.IsAlias() {
		return []string{line}
	}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		line = fmt.Sprintf("type %s struct", object.Name())
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, line+", "+types.ObjectString(field, local))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		if method.Obj().Exported() {
			signature := withoutNames(method.Type().(*types.Signature), local)
			lines = append(lines, fmt.Sprintf("type %s, method %s%s", object.Name(), method.Obj().Name(), signature))
		}
	}
	return append(lines, line)
}

// withoutNames writes the types of parameters and results, whose names may change.
func withoutNames(s *types.Signature, local types.Qualifier) string {
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
		}
		return types.NewTuple(variables...)
	}
	bare := types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	return strings.TrimPrefix(types.TypeString(bare, local), "func")
}
