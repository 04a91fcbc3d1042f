//! A snapshot as JSON, for other tools.

use serde_json::{Value, json};

use crate::tools::inspect::snapshot::{Field, Item, Shape, Snapshot};

pub fn draw(snapshot: &Snapshot) -> String {
    let mut document = json!({
        "names": fields(&snapshot.names),
        "nodes": snapshot.nodes.iter().enumerate().map(|(id, it)| node(id, it)).collect::<Value>(),
        "left_out": { "cells": snapshot.cells_left_out, "names": snapshot.names_left_out },
    });
    let frame =
        |(title, variables): &(String, Vec<Field>)| json!({ "title": title, "fields": fields(variables) });
    document["frames"] = snapshot.frames.iter().map(frame).collect();
    format!("{document:#}\n")
}

fn fields(fields: &[Field]) -> Value {
    fields
        .iter()
        .map(|field| json!({ "name": field.label, "value": field.value, "target": field.target }))
        .collect()
}

fn node(id: usize, Item { shape, title, fields: parts }: &Item) -> Value {
    let mut node = match shape {
        Shape::Cell { reference, status, value, .. } => json!({
            "id": id,
            "kind": "cell",
            "loc": reference.loc,
            "slot": reference.key.slot(),
            "version": reference.key.version(),
            "status": status.words(),
            "value": value,
        }),
        Shape::Dangling { loc, was_allocated, .. } => {
            let status = if *was_allocated { "freed" } else { "never allocated" };
            json!({ "id": id, "kind": "dangling", "loc": loc, "status": status })
        }
        Shape::Pair => json!({ "id": id, "kind": "pair" }),
        Shape::Closure => json!({ "id": id, "kind": "closure" }),
    };
    node["title"] = json!(title);
    node["fields"] = fields(parts);
    node
}
