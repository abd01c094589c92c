package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A command is a program to run, by default in the corpus.
type command struct {
	program string
	args    []string
	env     []string
	dir     string
	input   string
}

func newCommand(program string, args ...string) command { return command{program: program, args: args} }

func (c command) in(dir string) command {
	c.dir = dir
	return c
}

func (c command) with(env ...string) command {
	c.env = env
	return c
}

// A process keeps its messages, to explain a failure.
type process struct {
	*exec.Cmd
	messages bytes.Buffer
}

func (b *Bench) process(c command) *process {
	p := &process{Cmd: exec.CommandContext(b.ctx, c.program, c.args...)}
	p.Dir, p.Stderr = c.dir, &p.messages
	if c.dir == "" {
		p.Dir = b.Corpus.Dir
	}
	// The user's own settings stay out, and sigsearch records what it indexes in the scratch folder and not in the
	// user's. Java needs UTF-8 to open any file name.
	inherited := slices.DeleteFunc(p.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SIGSEARCH_") || strings.HasPrefix(setting, "RIPGREP_")
	})
	p.Env = slices.Concat(inherited, []string{"LC_ALL=C.UTF-8", "XDG_STATE_HOME=" + b.path(scratchDir, "state")}, c.env)
	if c.input != "" {
		p.Stdin = strings.NewReader(c.input)
	}
	return p
}

// explain adds the last messages of a process that has ended to its error.
func (p *process) explain(err error) error {
	if err == nil {
		return nil
	}
	messages := p.messages.String()
	messages = strings.Join(strings.Fields(messages[max(0, len(messages)-400):]), " ")
	return fmt.Errorf("%s: %w", filepath.Base(p.Path), errors.New(strings.TrimSpace(err.Error()+" "+messages)))
}

// output runs a command that is not timed.
func (b *Bench) output(c command) (string, error) {
	p := b.process(c)
	out, err := p.Output()
	return strings.TrimSpace(string(out)), p.explain(err)
}

// timeSearch times a command, and counts the lines that it prints.
func (b *Bench) timeSearch(c command) (seconds float64, lines int, err error) {
	seconds, err = b.timeCommand(c, (*lineCounter)(&lines))
	return seconds, lines, err
}

// timeCommand times a command from its start to its exit, reading all it prints
// through a pipe. To find nothing is no failure.
func (b *Bench) timeCommand(c command, out io.Writer) (seconds float64, err error) {
	p := b.process(c)
	p.Stdout = out
	started := time.Now()
	err = p.Run()
	seconds = time.Since(started).Seconds()
	// The sqlite3 command exits with 1 after an error.
	if p.ProcessState != nil && p.ProcessState.ExitCode() == 1 && c.program != sqlite {
		err = nil
	}
	return seconds, p.explain(err)
}

type lineCounter int

func (n *lineCounter) Write(data []byte) (int, error) {
	*n += lineCounter(bytes.Count(data, []byte{'\n'}))
	return len(data), nil
}

// timeWrite times a command that writes an index, and returns its peak resident memory.
func (b *Bench) timeWrite(c command) (seconds, memory float64, err error) {
	p := b.process(c)
	p.Stdout = io.Discard
	if !b.Quick {
		settle()
	}
	started := time.Now()
	if err := p.Run(); err != nil {
		return 0, 0, p.explain(err)
	}
	return time.Since(started).Seconds(), peakMemory(p.ProcessState), nil
}

// goBuild builds a package of the module in dir into the work folder, as a release would be.
// A quick run keeps Go's own settings instead, to reuse the packages that `go test` has compiled.
func (b *Bench) goBuild(dir, pkg, name string, flags ...string) error {
	build := newCommand("go", slices.Concat([]string{"build", "-o", b.program(name)}, flags, []string{pkg})...).in(dir)
	if !b.Quick {
		build = build.with("CGO_ENABLED=0")
	}
	_, err := b.output(build)
	return err
}

func (b *Bench) program(name string) string { return b.path("bin", name+programSuffix) }

func emptyDir(dir string) error { return errors.Join(os.RemoveAll(dir), os.MkdirAll(dir, 0o700)) }
