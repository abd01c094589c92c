package indextest

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// InNamespace runs a top-level test again in a process with its own users and mounts, and returns true only there.
// As user 0 the test may mount; as any other it is bound by permissions, even if root started it.
func InNamespace(t *testing.T, user int) bool {
	t.Helper()
	const inside = "SIGSEARCH_TEST_NAMESPACE"
	if os.Getenv(inside) != "" {
		return true
	}
	t.Parallel()
	child := exec.CommandContext(t.Context(), "/proc/self/exe", "-test.v", "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), inside+"=1")
	child.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags: syscall.CLONE_NEWUSER, Unshareflags: syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{ContainerID: user, HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{ContainerID: user, HostID: os.Getegid(), Size: 1}},
	}
	output, err := child.CombinedOutput()
	switch {
	case child.Process == nil:
		t.Skip("this system gives no namespace:", err)
	case err != nil:
		t.Errorf("%v\n%s", err, output)
	case strings.Contains(string(output), "--- SKIP"):
		t.Skipf("%s", output)
	}
	return false
}

// Mount mounts source on a name until Unmount or the test's end. The kind "bind" takes a name as its source.
func (tree Tree) Mount(kind, source, name, options string) {
	tree.t.Helper()
	var flags uintptr
	if kind == "bind" {
		flags, source = syscall.MS_BIND, tree.Path(source)
	}
	if err := syscall.Mount(source, tree.Path(name), kind, flags, options); err != nil {
		tree.t.Skipf("cannot mount %s: %v", kind, err)
	}
	tree.t.Cleanup(func() { _ = syscall.Unmount(tree.Path(name), syscall.MNT_DETACH) })
}

// Unmount undoes Mount.
func (tree Tree) Unmount(name string) {
	tree.t.Helper()
	Must(tree.t, syscall.Unmount(tree.Path(name), syscall.MNT_DETACH))
}

// Map maps a file for writing, and closes it. The mapping lasts until unmap or the test's end.
func (tree Tree) Map(name string) (data []byte, unmap func()) {
	tree.t.Helper()
	file, err := os.OpenFile(tree.Path(name), os.O_RDWR, 0)
	Must(tree.t, err)
	defer file.Close()
	info, err := file.Stat()
	Must(tree.t, err)
	const access = syscall.PROT_READ | syscall.PROT_WRITE
	data, err = syscall.Mmap(int(file.Fd()), 0, int(info.Size()), access, syscall.MAP_SHARED)
	Must(tree.t, err)
	unmap = sync.OnceFunc(func() { Must(tree.t, syscall.Munmap(data)) })
	tree.t.Cleanup(unmap)
	return data, unmap
}
