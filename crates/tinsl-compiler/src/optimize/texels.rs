//! Loads a texel directly wherever a read lands on its centre.
//!
//! Besides sparing the filter, this is how later steps know that a pass reads only its own pixel.
//! A function is copied for each set of arguments that tells more about its reads.

use std::collections::HashMap;

use tinsl_plan::Extent;

use super::fold;
use super::form::{Form, Landing};
use super::program::{Op, Program};
use super::symbolic::{Lane, Lanes, Scope};
use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Builtin, Child, ChildMut, Expr, ExprKind, FunctionId, PixelValue, Type, Value,
};

/// How many operations may be looked at again for particular arguments, beyond the program's size.
const SPARE_WORK: u64 = 8_000;

pub(super) fn load_texels(program: &mut Program) {
    let size: u64 = program.all_facts().iter().map(|facts| facts.own_size).sum();
    let mut specialiser = Specialiser { done: HashMap::new(), spare_work: SPARE_WORK + 2 * size };
    program.rewrite_ops(|program, op| {
        // Derivatives see pixels past the edge of an odd size, where only a sampler clamps.
        if let Op::Draw(draw) = op
            && !program.facts(draw.pass.function).takes_derivatives
        {
            let extent = program.extent(&draw.pass);
            draw.pass.function = specialiser.function(program, draw.pass.function, extent, &[]);
        }
    });
}

/// What to do with a read or a call.
enum Edit {
    Replace(ExprKind),
    /// Turn a sample into a fetch of the texel under its position.
    Fetch(TextureId),
    Specialise(FunctionId, Vec<Lanes>),
    Call(FunctionId),
}

struct Specialiser {
    done: HashMap<(FunctionId, Vec<u64>), FunctionId>,
    spare_work: u64,
}

impl Specialiser {
    fn function(
        &mut self,
        program: &mut Program,
        id: FunctionId,
        extent: Extent,
        mut arguments: &[Lanes],
    ) -> FunctionId {
        let own_size = program.facts(id).own_size;
        let mut key = (id, key_of(extent, arguments));
        if self.spare_work < own_size && !self.done.contains_key(&key) {
            arguments = &[];
            key.1 = key_of(extent, arguments);
        }
        if let Some(&done) = self.done.get(&key) {
            return done;
        }
        if !arguments.is_empty() {
            self.spare_work -= own_size;
        }
        let mut edits = find_edits(program, id, extent, arguments);
        for edit in &mut edits {
            if let Some(Edit::Specialise(callee, arguments)) = edit {
                let special = self.function(program, *callee, extent, arguments);
                *edit = (special != *callee).then_some(Edit::Call(special));
            }
        }
        let done = if edits.iter().any(Option::is_some) { apply(program, id, edits) } else { id };
        self.done.insert(key, done);
        done
    }
}

fn key_of(extent: Extent, arguments: &[Lanes]) -> Vec<u64> {
    let mut key = match extent {
        Extent::Scaled(x, y) => vec![0, x.to_bits().into(), y.to_bits().into()],
        Extent::Fixed(width, height) => vec![1, width.into(), height.into()],
        Extent::Input(input) => vec![2, input.into(), 0],
    };
    for lane in arguments.iter().flatten() {
        match lane.form() {
            Some(form) => form.key(&mut key),
            None => key.push(u64::MAX),
        }
    }
    key
}

fn is_site(expr: &Expr) -> bool {
    use ExprKind::{Call, Fetch, Sample, Size};
    matches!(expr.kind, Sample(..) | Fetch(..) | Size(_) | Call(..))
}

/// An entry for each read and call, operands first.
fn find_edits(
    program: &Program,
    id: FunctionId,
    extent: Extent,
    arguments: &[Lanes],
) -> Vec<Option<Edit>> {
    if program.facts(id).reads.is_empty() {
        return Vec::new();
    }
    let mut sites = Vec::new();
    collect_sites(Child::Body(&program.effect.code.functions[id].body), &mut sites);
    let mut scope = Scope::new(program, id, extent, arguments);
    sites.into_iter().map(|site| edit_for(program, &mut scope, extent, site)).collect()
}

fn collect_sites<'a>(child: Child<'a>, sites: &mut Vec<&'a Expr>) {
    match child {
        Child::Body(body) => {
            body.iter().for_each(|stmt| stmt.children(&mut |child| collect_sites(child, sites)));
        }
        Child::Expr(expr) => {
            expr.children(&mut |child| collect_sites(child, sites));
            if is_site(expr) {
                sites.push(expr);
            }
        }
    }
}

fn edit_for(program: &Program, scope: &mut Scope<'_>, extent: Extent, site: &Expr) -> Option<Edit> {
    let (texture, at, landing): (_, _, fn(&Form, u8) -> _) = match &site.kind {
        ExprKind::Sample(texture, at) => (*texture, at, Form::landing),
        ExprKind::Fetch(texture, at) => (*texture, at, Form::texel_landing),
        ExprKind::Size(texture) => {
            return known_size(program.texture(*texture).extent, extent).map(Edit::Replace);
        }
        ExprKind::Call(callee, arguments) if !program.facts(*callee).reads.is_empty() => {
            let mut arguments: Vec<Lanes> = arguments.iter().map(|it| scope.value(it)).collect();
            let lanes = arguments.iter_mut().flatten();
            lanes.filter(|lane| lane.form().is_none()).for_each(|lane| *lane = Lane::Unknown);
            return Some(Edit::Specialise(*callee, arguments));
        }
        _ => return None,
    };
    if program.texture(texture).extent != extent {
        return None;
    }
    if matches!(at.kind, ExprKind::Pixel(PixelValue::Npos)) {
        return Some(Edit::Replace(ExprKind::Neighbour(texture, [0, 0])));
    }
    let lanes = scope.value(at);
    match (landing(lanes[0].form()?, 0)?, landing(lanes[1].form()?, 1)?) {
        (Landing::Neighbour(x), Landing::Neighbour(y))
            if fold::is_pure(at, program.all_facts()) =>
        {
            Some(Edit::Replace(ExprKind::Neighbour(texture, [x, y])))
        }
        _ => matches!(site.kind, ExprKind::Sample(..)).then_some(Edit::Fetch(texture)),
    }
}

/// A texture's size in a form that does not need the texture.
fn known_size(texture: Extent, target: Extent) -> Option<ExprKind> {
    match texture {
        _ if texture == target => Some(ExprKind::Pixel(PixelValue::Res)),
        Extent::Fixed(x, y) => Some(ExprKind::Constant(Value::floats(&[x as f32, y as f32]))),
        _ => None,
    }
}

fn apply(program: &mut Program, id: FunctionId, edits: Vec<Option<Edit>>) -> FunctionId {
    let mut function = program.effect.code.functions[id].clone();
    let mut edits = edits.into_iter();
    ChildMut::Body(&mut function.body).rewrite(&mut |expr| {
        if !is_site(expr) {
            return;
        }
        match (edits.next().flatten(), &mut expr.kind) {
            (Some(Edit::Replace(kind)), _) => expr.kind = kind,
            (Some(Edit::Call(special)), ExprKind::Call(callee, _)) => *callee = special,
            (Some(Edit::Fetch(texture)), ExprKind::Sample(_, at)) => {
                expr.kind = ExprKind::Fetch(texture, Box::new(texel_under(Expr::clone(at))));
            }
            _ => {}
        }
    });
    fold::remove_unused(&mut function, program.all_facts());
    program.add_function(function)
}

/// `ivec2(floor(at * res))`.
fn texel_under(at: Expr) -> Expr {
    let span = at.span;
    let texels =
        Expr::binary(BinaryOp::Multiply, at, Expr::pixel(PixelValue::Res, span), Type::VEC2);
    let floored = Expr::new(ExprKind::Builtin(Builtin::Floor, vec![texels]), Type::VEC2, span);
    Expr::new(ExprKind::Construct(vec![floored]), Type::IVEC2, span)
}
