package rawfile

import "golang.org/x/sys/unix"

// statOnly opens a file without the right to read it.
const statOnly = unix.O_PATH

// The types that package unix has no name for.
const (
	hfsPlusMagic = 0x482b
	jfsMagic     = 0x3153464a
	ntfs3Magic   = 0x7366746e
	vboxMagic    = 0x786f4256
	zfsMagic     = 0x2fc12fc1
)

func (h Handle) queryFileSystem() (FileSystem, error) {
	var stat unix.Statfs_t
	if err := unix.Fstatfs(h.fd, &stat); err != nil {
		return FileSystem{}, err
	}
	switch uint32(stat.Type) {
	case unix.EXT4_SUPER_MAGIC, // also ext2 and ext3
		unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, unix.TMPFS_MAGIC, zfsMagic:
		return FileSystem{FolderTimes: true, Local: true}, nil
	case unix.BCACHEFS_SUPER_MAGIC, unix.NILFS_SUPER_MAGIC, unix.REISERFS_SUPER_MAGIC, unix.RAMFS_MAGIC, jfsMagic,
		unix.SQUASHFS_MAGIC, unix.EROFS_SUPER_MAGIC_V1, unix.ISOFS_SUPER_MAGIC, unix.UDF_SUPER_MAGIC,
		hfsPlusMagic, ntfs3Magic:
		return FileSystem{Local: true}, nil
	case unix.MSDOS_SUPER_MAGIC, unix.EXFAT_SUPER_MAGIC:
		return FileSystem{Local: true, Renumbers: true}, nil
	case unix.FUSE_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, vboxMagic:
		return FileSystem{Renumbers: true}, nil
	case unix.OVERLAYFS_SUPER_MAGIC:
		return FileSystem{Overlay: true}, nil
	}
	return FileSystem{}, nil
}
