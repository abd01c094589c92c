package cli

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// ownState runs the tests so that the folders that they index are not recorded in the user's own state.
type ownState struct{ *testing.M }

func (m ownState) Run() int {
	state, err := os.MkdirTemp("", "sigsearch-state")
	if err = cmp.Or(err, os.Setenv("XDG_STATE_HOME", state)); err != nil {
		panic(err)
	}
	defer os.RemoveAll(state)
	return m.M.Run()
}

func TestMain(m *testing.M) {
	testscript.Main(ownState{m}, map[string]func(){"sigsearch": func() {
		if os.Getenv("UNPRIVILEGED") != "" {
			dropPrivileges()
		}
		Main(Extension{})
	}})
}

// TestScripts runs the real command through testdata/scripts.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  filepath.Join("testdata", "scripts"),
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "follow": follow},
		Setup: func(env *testscript.Env) error {
			env.Setenv("XDG_CACHE_HOME", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("XDG_STATE_HOME", filepath.Join(env.WorkDir, ".state"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
	})
}

// exits STATUS ARG... runs sigsearch, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := ts.Exec("sigsearch", args[1:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// follow [INPUT] pastes into a shell the first command that standard error suggests. It must succeed.
func follow(ts *testscript.TestScript, _ bool, args []string) {
	found := regexp.MustCompile(`.: ((?:sigsearch|rg) .*)\n`).FindStringSubmatch(ts.ReadFile("stderr"))
	if found == nil {
		ts.Fatalf("no command is suggested")
	}
	line := found[1] + " </dev/null"
	if len(args) > 0 {
		line = "echo " + args[0] + " | " + found[1]
	}
	ts.Check(ts.Exec("sh", "-c", line))
}
