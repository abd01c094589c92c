package indextest

import (
	"math/rand/v2"
	"os"
	"path"
	"strings"
)

// Change does something that a user might to a few names, which it uses again
// and again. It says what it did.
func (tree Tree) Change(random *rand.Rand) string {
	tree.t.Helper()
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	folder := func() string { return pick("a", "b", "a/c", "b/c", "a/c/d") }
	file := func() string { return path.Join(pick("", folder(), folder()), pick("1.txt", "2.txt", "3.md", "4.log")) }
	name, text := file(), Text(random, random.IntN(60))
	// A rename or a read of what is not there changes nothing, which is fine.
	switch random.IntN(16) {
	case 0:
		tree.Remove(name)
		return "remove " + name
	case 1:
		to := file()
		_ = os.Rename(tree.Path(name), tree.Path(to))
		return "rename " + name + " to " + to
	case 2, 3:
		from, to := folder(), folder()
		_ = os.Rename(tree.Path(from), tree.Path(to))
		return "rename " + from + " to " + to
	case 4:
		name = folder()
		tree.Remove(name)
		return "remove " + name
	case 5:
		tree.Write(name+".new", text)
		tree.Rename(name+".new", name)
		return "save " + name + " by renaming"
	case 6:
		name, text = path.Join(pick("", folder()), ".ignore"), pick("", "*.log", "c/", "b/", "!*.log")
		tree.Write(name, text)
		return "write " + text + " to " + name
	case 7:
		tree.disguiseChange(name)
		return "change " + name + " but not its size or time"
	case 8:
		tree.Write(name, "\x00\x01\x02\x00"+text+"\x00\x00")
		return "make " + name + " binary"
	case 9:
		tree.Write(name, UTF16(text))
		return "write " + name + " in UTF-16"
	}
	tree.Write(name, text)
	return "write " + name
}

func (tree Tree) disguiseChange(name string) {
	info, err := os.Stat(tree.Path(name))
	if err != nil {
		return
	}
	old, err := os.ReadFile(tree.Path(name))
	Must(tree.t, err)
	tree.Write(name, strings.NewReplacer("lock", "page", "page", "lock").Replace(string(old)))
	Must(tree.t, os.Chtimes(tree.Path(name), info.ModTime(), info.ModTime()))
}

// UTF16 encodes a text of the basic plane, so that the index has to store it.
func UTF16(text string) string {
	var data []byte
	for _, r := range "\ufeff" + text {
		data = append(data, byte(r), byte(r>>8))
	}
	return string(data)
}
