#[derive(Clone)]
struct Message<P>(P);

#[derive(Clone)]
struct Q;

ssrt::ssrt! {
    alphabet Generic for Message<(P, Q)> { Got }
}

ssrt::ssrt! {
    alphabet Plain { Got }
    transducer Keep: Plain -> Plain { state S { Got => { emit [curr]; } end => [] } }
}

fn main() {
    let _ = Keep::run([(Plain::Got, Message(0.5))]);
}
