//! A build script for tests to run. Each argument is a build, of paths joined by commas.

fn main() {
    for paths in std::env::args().skip(1) {
        let mut build = ssrt_dsl::Build::new();
        for path in paths.split(',') {
            if path.ends_with(".ssrt") {
                build.file(path);
            } else {
                build.dir(path);
            }
        }
        build.compile();
    }
}
