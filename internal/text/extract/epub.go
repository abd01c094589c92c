package extract

import (
	"errors"
	"net/url"
	"path"
	"strings"
)

func (a *archive) epub(out *layout) error {
	chapters, err := a.spine()
	if err != nil {
		return err
	}
	locked, err := a.encryptedParts()
	if err != nil {
		return err
	}
	for _, name := range chapters {
		if locked[name] {
			return encrypted()
		}
		chapter := page{layout: out, inBook: true}
		out.separate(lineGap)
		if err := a.scan(name, chapter.token); err != nil {
			return err
		}
	}
	return nil
}

// spine returns the names of a book's chapters in reading order.
func (a *archive) spine() ([]string, error) {
	var contents string
	err := a.elements("meta-inf/container.xml", func(element string, attributes map[string]string) {
		if element == "rootfile" && contents == "" {
			contents = a.resolve("", attributes["full-path"])
		}
	})
	if err != nil {
		return nil, err
	}
	var order []string
	items := map[string]string{}
	err = a.elements(contents, func(element string, attributes map[string]string) {
		media := attributes["media-type"]
		if element == "item" && (!strings.HasPrefix(media, "image/") || strings.HasSuffix(media, "xml")) {
			items[attributes["id"]] = a.resolve(path.Dir(contents), attributes["href"])
		} else if element == "itemref" {
			order = append(order, attributes["idref"])
		}
	})
	if err != nil {
		return nil, err
	}
	// Books often list a cover that they lack, and reading programs pass over it.
	var chapters []string
	seen := map[string]bool{}
	for _, id := range order {
		if name := items[id]; a.parts[name] != nil && !seen[name] {
			chapters, seen[name] = append(chapters, name), true
		}
	}
	if chapters == nil {
		return nil, errors.New("it has no chapters")
	}
	return chapters, nil
}

// encryptedParts are often just the fonts.
func (a *archive) encryptedParts() (map[string]bool, error) {
	const list = "meta-inf/encryption.xml"
	locked := map[string]bool{}
	if a.parts[list] == nil {
		return locked, nil
	}
	return locked, a.elements(list, func(element string, attributes map[string]string) {
		if element == "cipherreference" {
			locked[a.resolve("", attributes["uri"])] = true
		}
	})
}

// resolve returns the part that a link in folder names, whether or not its writer escaped it.
func (a *archive) resolve(folder, link string) string {
	name := partName(path.Join(folder, link))
	if a.parts[name] == nil {
		link, _, _ = strings.Cut(link, "#")
		if unescaped, err := url.PathUnescape(link); err == nil {
			name = partName(path.Join(folder, unescaped))
		}
	}
	return name
}
