fn main() {
    ssrt_dsl::Build::new().dir("machines").compile();
}
