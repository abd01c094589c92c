//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

const program = "sigsearch-cluster"

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){program: main}) }

// A site is a folder, and real processes on loopback that serve its subfolders.
type site struct {
	indextest.Tree
	t          *testing.T
	state, url string
	env        []string
}

func newSite(t *testing.T, texts map[string]string) *site {
	t.Parallel()
	return &site{Tree: indextest.NewTree(t, texts), t: t, state: t.TempDir()}
}

// command takes the arguments divided by spaces, with URL for the hub's and STATE for a folder outside the tree.
func (s *site) command(args string) *exec.Cmd {
	fields := strings.Fields(args)
	for i, field := range fields {
		fields[i] = strings.NewReplacer("URL", s.url, "STATE", s.state).Replace(field)
	}
	cmd := exec.Command(program, fields...)
	cmd.Dir = s.Root
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + s.state, "GORACE=atexit_sleep_ms=0"}, s.env...)
	return cmd
}

// A process has been started. It is killed when the test ends.
type process struct {
	*exec.Cmd
	stdout *bufio.Reader
	stderr strings.Builder // to be read after wait
}

func (s *site) start(cmd *exec.Cmd) *process {
	stdout, err := cmd.StdoutPipe()
	indextest.Must(s.t, err)
	p := &process{Cmd: cmd, stdout: bufio.NewReader(stdout)}
	cmd.Stderr = &p.stderr
	indextest.Must(s.t, cmd.Start())
	s.t.Cleanup(p.kill)
	return p
}

func (p *process) signal(signal syscall.Signal) { _ = p.Process.Signal(signal) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	_ = p.Wait()
}

// wait returns the rest of the output, and the exit status.
func (p *process) wait() (stdout string, status int) {
	rest, _ := io.ReadAll(p.stdout)
	_ = p.Wait()
	return string(rest), p.ProcessState.ExitCode()
}

// startUntil runs a command until it prints a line with some text, and returns that line's last word.
func (s *site) startUntil(args, text string) (_ *process, lastWord string) {
	s.t.Helper()
	for p := s.start(s.command(args)); ; {
		line, err := p.stdout.ReadString('\n')
		if err != nil {
			p.kill()
			s.t.Fatalf("%s ended: %s", args, &p.stderr)
		} else if words := strings.Fields(line); strings.Contains(line, text) {
			return p, words[len(words)-1]
		}
	}
}

// hub starts the hub, on the same port as before if there was one.
func (s *site) hub(flags string) (p *process) {
	port := "0"
	if s.url != "" {
		port = s.url[strings.LastIndexByte(s.url, ':')+1:]
	}
	p, s.url = s.startUntil("cluster hub --data STATE/hub --listen "+port+" "+flags, "the hub is at")
	return p
}

func (s *site) join(shard string) *process {
	index := fmt.Sprint("STATE/index", time.Now().UnixNano())
	p, _ := s.startUntil("cluster join --cluster URL --index "+index+" --shard "+shard+" "+shard, "serving")
	return p
}

func (s *site) run(args string) (stdout, stderr string, status int) {
	p := s.start(s.command(args))
	stdout, status = p.wait()
	return stdout, p.stderr.String(), status
}

// expect runs a command, which must end with a status, and print each text on either stream.
func (s *site) expect(args string, status int, texts ...string) {
	s.t.Helper()
	stdout, stderr, got := s.run(args)
	for _, text := range append(texts, "") {
		if got != status || !strings.Contains(stdout+stderr, text) {
			s.t.Errorf("%s exits with %d, want %d and %q:\n%.500s%s", args, got, status, text, stdout, stderr)
			return
		}
	}
}

// soon repeats a command until it succeeds and prints a text.
func (s *site) soon(args, text string) {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		stdout, stderr, status := s.run(args)
		if status == 0 && strings.Contains(stdout, text) {
			return
		} else if time.Now().After(deadline) {
			s.t.Fatalf("%s exits with %d, want %q:\n%.500s%s", args, status, text, stdout, stderr)
		}
	}
}
