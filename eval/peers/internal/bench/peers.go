package bench

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// require fails with the name of the Debian package that has the programs.
func require(pkg string, programs ...string) error {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("no %s on PATH: install %s", program, pkg)
		}
	}
	return nil
}

// driven returns the system of a driver program, which package driver describes. Its index depends on the
// driver's source file, as that sets the library up.
func (b *Bench) driven(source, program string, flags ...string) (*system, error) {
	setUp, err := os.ReadFile(source)
	if err != nil {
		return nil, err
	}
	driver := func(args ...string) command { return newCommand(program, slices.Concat(flags, args)...) }
	version, err := b.output(driver("version"))
	return &system{
		version: version, identity: fmt.Sprintf("%s %x", version, sha256.Sum256(setUp)),
		index: func(dir string) command { return driver("index", dir, b.path(listFile)) },
		merge: func(dir string) command { return driver("merge", dir) },
		serve: func(dir string, queries workload.Queries) (server, error) {
			return b.startDriver(driver(), dir, queries)
		},
	}, err
}

func (b *Bench) lucene() (*system, error) {
	classPath := []string{b.path("bin")}
	for _, pattern := range []string{"lucene-core-8.*.jar", "lucene-analyzers-common-8.*.jar"} {
		jars, _ := filepath.Glob(filepath.Join(b.LuceneJars, pattern)) // a bad pattern finds none
		if len(jars) == 0 {
			return nil, fmt.Errorf("no %s in %s: install liblucene8-java, or give -lucene", pattern, b.LuceneJars)
		}
		classPath = append(classPath, jars[0])
	}
	if err := require("default-jdk-headless", "java", "javac"); err != nil {
		return nil, err
	}
	classes := strings.Join(classPath, string(os.PathListSeparator))
	source := filepath.Join(b.Module, "drivers", "lucene", "Driver.java")
	if _, err := b.output(newCommand("javac", "-cp", classes, "-d", b.path("bin"), source)); err != nil {
		return nil, err
	}
	return b.driven(source, "java", "-XX:+UseParallelGC", "-Xms1g", "-Xmx1g", "-cp", classes, "Driver")
}

func (b *Bench) bleve() (*system, error) {
	if err := b.goBuild(b.Module, "./drivers/bleve", "bleve-driver"); err != nil {
		return nil, err
	}
	return b.driven(filepath.Join(b.Module, "drivers", "bleve", "main.go"), b.program("bleve-driver"))
}

func (b *Bench) ripgrep() (*system, error) {
	if err := require("ripgrep", "rg"); err != nil {
		return nil, err
	}
	out, err := b.output(newCommand("rg", "--version"))
	version, _, _ := strings.Cut(strings.TrimPrefix(out, "ripgrep "), "\n")
	return &system{version: version}, err
}

// prunedGlobs are ripgrep's flags for skipping the folders that the corpus leaves out.
func (b *Bench) prunedGlobs() (flags []string) {
	for _, folder := range b.Corpus.Pruned {
		flags = append(flags, "-g", "!"+folder)
	}
	return flags
}

func (b *Bench) ripgrepSearch(q workload.Query) command {
	args := append([]string{"-uu", "-i", "-n"}, b.prunedGlobs()...)
	// An ASCII boundary is faster than -w or a Unicode one.
	boundary := `(?-u:\b)`
	if !isASCII(q.Words) {
		boundary = `\b`
	}
	return newCommand("rg", append(args, wordPattern(q, boundary), ".")...)
}

func isASCII(text string) bool { return utf8.RuneCountInString(text) == len(text) }

func wordPattern(q workload.Query, boundary string) string {
	if q.Kind == workload.Prefix {
		return boundary + q.Words
	}
	return boundary + q.Words + boundary
}

func (b *Bench) codesearch() (*system, error) {
	if err := require("codesearch", "cindex", "csearch"); err != nil {
		return nil, err
	}
	version, err := b.output(newCommand("dpkg-query", "--show", "--showformat=${Version}", "codesearch"))
	if err != nil {
		version = "of unknown version" // its programs do not say
	}
	return &system{version: version, identity: version, index: func(dir string) command {
		return newCommand("cindex", "-reset", ".").with(codesearchIndex(dir))
	}}, nil
}

func codesearchIndex(dir string) string { return "CSEARCHINDEX=" + filepath.Join(dir, "index") }

func (b *Bench) codesearchSearch(q workload.Query) command {
	boundary := `\b`
	if !isASCII(q.Words) {
		boundary = "" // it knows only ASCII ones
	}
	index := codesearchIndex(b.indexDir(results.Codesearch))
	return newCommand("csearch", "-i", "-n", wordPattern(q, boundary)).with(index)
}
