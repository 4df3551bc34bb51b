//! The sources of bounded containers of any capacity, such as `queue7`.

/// The arms of the state that holds so many values, in a container of some capacity.
type Arms = fn(usize, usize) -> String;

pub fn source(name: &str) -> Option<String> {
    let (kind, capacity) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let capacity: usize = capacity.parse().ok()?;
    let (letters, arms): (_, Arms) = match kind {
        "queue" => ("Put, Get", |held, most| {
            put(held, most, "") + &take(held, 0)
        }),
        "stack" => ("Put, Get", |held, most| put(held, most, "") + &pop(held)),
        "set" => ("Put, Has, Remove", |held, most| {
            put_new(held, most) + &has(held) + &remove(held)
        }),
        "unique_queue" => ("Put, Get", |held, most| {
            put_new(held, most) + &take(held, 0)
        }),
        "searchable_stack" => ("Put, Get, Has", |held, most| {
            put(held, most, "") + &pop(held) + &has(held)
        }),
        _ => return None,
    };
    let state = |held| {
        format!(
            "state Held{held} {{ {} else => {{ out += [No(curr)]; }} end => [out] }}\n",
            arms(held, capacity)
        )
    };
    let registers: Vec<_> = (0..capacity).map(|index| format!("r{index}")).collect();
    Some(format!(
        "alphabet Call {{ {letters} }} alphabet Reply {{ Yes, No, Got }}
         transducer Container: Call -> Reply {{ registers {}; variables out; {} }}",
        registers.join(", "),
        (0..=capacity).map(state).collect::<String>(),
    ))
}

/// `curr` compared with each of the first so many registers, and `joint` between the tests.
fn tests(count: usize, operator: &str, joint: &str) -> String {
    let tests: Vec<_> = (0..count)
        .map(|index| format!("curr {operator} r{index}"))
        .collect();
    tests.join(joint)
}

fn put(held: usize, most: usize, guard: &str) -> String {
    if held == most {
        return String::new();
    }
    format!(
        "Put {guard} => Held{} {{ r{held} = curr; out += [Yes(curr)]; }}",
        held + 1
    )
}

fn put_new(held: usize, most: usize) -> String {
    match held {
        0 => put(held, most, ""),
        _ => put(held, most, &format!("if {}", tests(held, "!=", " && "))),
    }
}

fn has(held: usize) -> String {
    match held {
        0 => String::new(),
        _ => format!(
            "Has if {} => {{ out += [Yes(curr)]; }}",
            tests(held, "==", " || ")
        ),
    }
}

/// The rest of an arm that writes the value at `index`, and closes the gap.
fn without(held: usize, index: usize) -> String {
    let moves: String = (index + 1..held)
        .map(|i| format!("r{} = r{i};", i - 1))
        .collect();
    format!("=> Held{} {{ out += [Got(r{index})]; {moves} }}", held - 1)
}

fn take(held: usize, index: usize) -> String {
    match held {
        0 => String::new(),
        _ => format!("Get {}", without(held, index)),
    }
}

fn pop(held: usize) -> String {
    take(held, held.saturating_sub(1))
}

fn remove(held: usize) -> String {
    let arm = |index| {
        let earlier: String = (0..index).map(|i| format!(" && curr != r{i}")).collect();
        format!(
            "Remove if curr == r{index}{earlier} {}",
            without(held, index)
        )
    };
    (0..held).map(arm).collect()
}
