package cli

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

var (
	grepCases  = flag.Int("grep.cases", 200, "how many generated calls of grep to compare with ripgrep")
	grepSeed   = flag.Uint64("grep.seed", 1, "the seed of the first call")
	grepCorpus = flag.String("grep.corpus", "", "a folder to search in place of generated files")
)

// An answer is what a program printed, with times blanked out, and its exit status.
type answer struct {
	out    string
	status int
	stderr string
}

var timings = regexp.MustCompile(`"elapsed(_total)?":\{[^}]*\}|\d+\.\d{6} seconds`)

func runIn(t *testing.T, dir string, env []string, program string, args ...string) answer {
	t.Helper()
	return runInto(t, new(bytes.Buffer), dir, env, program, args...)
}

// runInto is runIn with memory for the output, which can be very long. The answer holds until that is used again.
func runInto(t *testing.T, stdout *bytes.Buffer, dir string, env []string, program string, args ...string) answer {
	t.Helper()
	stdout.Reset()
	cmd := exec.CommandContext(t.Context(), program, args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, stdout, &stderr
	cmd.Env = slices.Concat(os.Environ(), []string{"RIPGREP_CONFIG_PATH=", "GORACE=atexit_sleep_ms=0"}, env)
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	out := stdout.Bytes()
	if slices.Contains(args, "--json") || slices.Contains(args, "--stats") {
		out = timings.ReplaceAll(out, nil)
	}
	return answer{unsafe.String(unsafe.SliceData(out), len(out)), cmd.ProcessState.ExitCode(), stderr.String()}
}

func needRipgrep(t *testing.T) {
	t.Helper()
	out, _ := exec.CommandContext(t.Context(), "rg", "--version").Output()
	if !strings.HasPrefix(string(out), "ripgrep 13.0.0\n") {
		t.Skip("the oracle is ripgrep 13, which is not on the PATH")
	}
}

// checkAnswer reports the first line in which two answers differ.
func checkAnswer(t *testing.T, call string, got, want answer) {
	t.Helper()
	if got.out == want.out && got.status == want.status {
		return
	}
	ours, theirs := strings.SplitAfter(got.out, "\n"), strings.SplitAfter(want.out, "\n")
	line := 0
	for line < min(len(ours), len(theirs))-1 && ours[line] == theirs[line] {
		line++
	}
	t.Errorf("%s\nline %d\n got %d %.300q %.200s\nwant %d %.300q %.200s", call, line+1,
		got.status, ours[line], got.stderr, want.status, theirs[line], want.stderr)
}

// TestGrepAgreesWithRipgrep compares generated calls, each without an index and with one.
func TestGrepAgreesWithRipgrep(t *testing.T) {
	needRipgrep(t)
	dir, indexDir, noIndex := *grepCorpus, t.TempDir(), t.TempDir()
	if dir == "" {
		dir = generateFiles(t)
	}
	if built := runIn(t, dir, nil, "sigsearch", "index", "--index", indexDir); built.status != 0 {
		t.Fatal(built.stderr)
	}
	files := strings.Split(runIn(t, dir, nil, "rg", "--files", "--sort", "path").out, "\n")
	statuses := map[int]int{}
	var ours, theirs bytes.Buffer
	for seed := *grepSeed; seed < *grepSeed+uint64(*grepCases); seed++ {
		args := generateCall(t, rand.New(rand.NewPCG(seed, 0)), dir, files[:len(files)-1])
		want := runInto(t, &theirs, dir, nil, "rg", args...)
		if strings.Contains(want.stderr, "panicked") {
			continue
		}
		if (seed-*grepSeed)%250 == 249 {
			t.Logf("at seed %d", seed)
		}
		statuses[want.status]++
		for _, own := range [][]string{{"--index", noIndex}, {"--index", indexDir}} {
			got := runInto(t, &ours, dir, nil, "sigsearch", slices.Concat([]string{"grep"}, own, args)...)
			checkAnswer(t, fmt.Sprintf("seed %d, indexed %t: %q", seed, own[1] == indexDir, args), got, want)
			if got.out != want.out {
				break
			}
		}
	}
	if t.Logf("calls by exit status: %v", statuses); *grepCases >= 100 && statuses[0] < *grepCases/2 {
		t.Error("too few of the calls find anything")
	}
}
