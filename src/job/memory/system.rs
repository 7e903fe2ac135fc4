//! What the system says about memory. Off Linux it says nothing, and only a trial allocation tells.

use std::{fs::read_to_string, path::Path};

/// The bytes of this process that are in memory; 0 if that is unknown.
pub(super) fn resident() -> u64 {
    let pages = || read_to_string("/proc/self/statm").ok()?.split(' ').nth(1)?.parse::<u64>().ok();
    pages().unwrap_or(0) * page_size()
}

/// The bytes that the machine, and each control group around this process, can still give.
pub(super) fn available() -> u64 {
    let info = read_to_string("/proc/meminfo").unwrap_or_default();
    let swap = field(&info, "SwapFree:").unwrap_or(0);
    let machine = field(&info, "MemAvailable:").map_or(u64::MAX, |free| (free + swap) << 10);
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    machine.min(left_in_groups(&groups, Path::new("/sys/fs/cgroup")))
}

/// The least that is left in the control groups of this `membership`, of version 1 or 2, and in their parents.
fn left_in_groups(membership: &str, mount: &Path) -> u64 {
    let left_in = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, [limit, usage, cache]) = match controllers {
            "" => (mount.to_owned(), ["memory.max", "memory.current", "file"]),
            _ if controllers.split(',').any(|name| name == "memory") => (
                mount.join("memory"),
                ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_cache"],
            ),
            _ => return None,
        };
        let left = |group: &Path| {
            let read = |name: &str| read_to_string(root.join(group).join(name)).ok();
            let [limit, usage] = [limit, usage].map(|name| read(name)?.trim().parse::<u64>().ok());
            // Cached files make way.
            let cache = read("memory.stat").and_then(|all| field(&all, cache)).unwrap_or(0);
            Some(limit?.saturating_sub(usage?.saturating_sub(cache)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
    };
    membership.lines().filter_map(left_in).min().unwrap_or(u64::MAX)
}

/// The number after `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| {
        words.next().filter(|&word| word == name).and(words.next()?.parse().ok())
    })
}

/// Whether the allocator would give `bytes` now. Only it knows how much of the address space that it has
/// reserved is free. No page is touched.
pub(super) fn grants(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = !may_refuse() || trial.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(&trial);
    is_granted
}

#[cfg(target_os = "linux")]
fn may_refuse() -> bool {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().any(|limit| getrlimit(limit).current.is_some())
}

#[cfg(not(target_os = "linux"))]
fn may_refuse() -> bool {
    true
}

#[cfg(target_os = "linux")]
fn page_size() -> u64 {
    rustix::param::page_size() as u64
}

#[cfg(not(target_os = "linux"))]
fn page_size() -> u64 {
    4096
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_control_group_of_either_version_counts() {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("jobs/memory.max", "9000\n"),
            ("jobs/memory.current", "5000\n"),
            ("jobs/memory.stat", "anon 4000\nfile_mapped 7\nfile 1000\n"),
            ("jobs/one/memory.max", "max\n"),
            ("jobs/one/memory.current", "100\n"),
            ("memory/memory.limit_in_bytes", "800\n"),
            ("memory/memory.usage_in_bytes", "300\n"),
        ] {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        assert_eq!(left_in_groups("0::/jobs/one\n", mount.path()), 5000);
        // A container sees its own group at the root.
        assert_eq!(left_in_groups("5:cpu:/a\n4:memory:/docker/a\n", mount.path()), 500);
        assert_eq!(left_in_groups("0::/\n", mount.path()), u64::MAX);
    }
}
