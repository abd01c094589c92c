package watch

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"
	"golang.org/x/sys/unix"

	"github.com/sigsearch/sigsearch/internal/index"
)

const mountTablePath = "/proc/self/mountinfo"

// A mountTable tells when something was mounted or unmounted, which raises no event in any folder.
type mountTable struct {
	fd int // not an os.File: Go's poller would use up the kernel's one notice of a change
}

func openMountTable() (*mountTable, error) {
	fd, err := unix.Open(mountTablePath, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: mountTablePath, Err: err}
	}
	return &mountTable{fd}, nil
}

// changed reports whether the table has changed since the last call.
func (t *mountTable) changed() bool {
	for {
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(t.fd), Events: unix.POLLPRI}}, 0)
		if !errors.Is(err, unix.EINTR) {
			return n != 0
		}
	}
}

func (t *mountTable) close() { _ = unix.Close(t.fd) }

// mountNamespace identifies this process's view of the mounts.
func mountNamespace() uint64 {
	var stat unix.Stat_t
	_ = unix.Stat("/proc/self/ns/mnt", &stat) // no namespace has the number 0
	return stat.Ino
}

// readMounts returns what is mounted inside the root, other than in the index folder.
func readMounts(l index.Location) (mounts, error) {
	root, err := filepath.EvalSymlinks(l.Root)
	if err != nil {
		return mounts{}, err
	}
	indexDir, err := filepath.EvalSymlinks(l.Dir)
	if err != nil {
		return mounts{}, err
	}
	table, err := os.ReadFile(mountTablePath)
	if err != nil {
		return mounts{}, err
	}
	var found mounts
	unescape := strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`)
	for line := range strings.Lines(string(table)) {
		const deviceField, sourceField, pointField = 2, 3, 4
		fields := strings.Split(line, " ")
		if len(fields) <= pointField {
			continue
		}
		point := unescape.Replace(fields[pointField])
		path, inside := strings.CutPrefix(point, strings.TrimSuffix(root, "/")+"/")
		if !inside || path == "" || index.Contains(indexDir, point) {
			continue
		}
		found.fingerprint += xxh3.HashString(fields[deviceField] + " " + fields[sourceField] + " " + path)
		found.points = append(found.points, path)
	}
	return found, nil
}
