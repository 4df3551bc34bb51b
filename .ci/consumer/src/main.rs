ssrt::include_ssrt!("reverse");

ssrt::ssrt! {
    transducer Squeeze: bytes -> bytes {
        registers last;
        variables out;
        state Run {
            _ if curr != last => { last = curr; out += [curr]; }
            else => {}
            end => [out],
        }
    }
}

fn main() {
    let outputs = [Squeeze::run(b"aabba"), Reverse::run(b"abc")];
    let texts = outputs.map(|output| String::from_utf8(output.unwrap()).unwrap());
    println!("{}", texts.join(" "));
}
