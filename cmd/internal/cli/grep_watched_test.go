package cli

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
)

// The flags here choose files that an index leaves out, which a watcher does not watch either.
func TestGrepWithAWatcherFindsWhatTheIndexLeavesOut(t *testing.T) {
	needRipgrep(t)
	for _, settings := range []string{"", "--hidden", "--hidden --no-ignore", "--index a/store"} {
		t.Run(settings, func(t *testing.T) {
			w := newWatchedTree(t)
			w.Write(".gitignore", "*.o\nbuild/\n!.kept.c\n")
			for name := range strings.FieldsSeq(`.git/config .top.c .kept.c a/f.c a/b/c/.deep.c a/b/c/f.o a/b.c/f.c
				a/.dir/f.c a/.dir/sub/f.o build/f.c plain/f.c plain/sub/f.c`) {
				w.Write(name, "needle\n")
			}
			env := []string{"SIGSEARCH_INDEX="}
			if path, named := strings.CutPrefix(settings, "--index "); named {
				env = []string{"SIGSEARCH_INDEX=" + w.Path(path)}
				t.Cleanup(func() { w.expect("watch --stop "+settings, 0, "stopped") })
			}
			w.expect("watch --detach "+settings, 0, "ready")
			compare := func(flags string) {
				args := strings.Fields("--files-without-match -eabsent --sort=path " + flags)
				args = append(args, "-g!*.seg", "-g!manifest*", "-g!watch.*") // these come and go
				got := runIn(t, w.Root, env, "sigsearch", append([]string{"grep"}, args...)...)
				checkAnswer(t, fmt.Sprint(args), got, runIn(t, w.Root, nil, "rg", args...))
			}
			await(t, "a grep that uses the watcher", func() bool { // which a busy machine may make too slow
				got := runIn(t, w.Root, env, "sigsearch", "grep", "--explain", "-uu", "needle", ".")
				return runtime.GOOS != "linux" || strings.Contains(got.stderr, "a watcher says")
			})
			for _, changes := range []string{"", "plain/sub/.new.c plain/new.o plain/build/f.c new/.f.c a/.dir/g.c"} {
				for name := range strings.FieldsSeq(changes) {
					w.Write(name, "needle\n")
				}
				for _, flags := range []string{
					"--hidden .", "-uu .", "-tc .", "-g*.o .", "-gbuild -g*.c .", "--hidden a/.dir a/b",
				} {
					compare(flags)
				}
			}
		})
	}
}
