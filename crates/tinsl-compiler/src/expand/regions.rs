//! Regions, as ordinary passes and clamped reads.
//!
//! A block with a region keeps a snapshot of its IN texture, runs as usual, and ends with a pass
//! that puts the snapshot back outside the region.

use tinsl_plan::{Extent, InputKind};

use super::Expander;
use super::blocks::{OpenPass, Setting};
use super::lower::{Scope, View};
use crate::arena::Arena;
use crate::check::Block;
use crate::diagnostic::Diagnostic;
use crate::graph::{Node, TextureId};
use crate::ir::{
    BinaryOp, Builtin, Expr, ExprKind, Function, FunctionId, Global, Local, Mode, Param,
    PixelValue, Scalar, Stmt, Swizzle, Type,
};
use crate::source::Span;

pub struct Region {
    /// Returns the mask. A rectangle's function is in the setting instead.
    mask: Option<FunctionId>,
    /// IN's contents from before the block.
    outside: TextureId,
}

fn builtin(builtin: Builtin, operands: Vec<Expr>, ty: Type) -> Expr {
    let span = operands[0].span;
    Expr::new(ExprKind::Builtin(builtin, operands), ty, span)
}

fn arithmetic(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::binary(op, left, right, Type::VEC2)
}

fn construct(parts: Vec<Expr>, ty: Type) -> Expr {
    let span = parts[0].span;
    Expr::new(ExprKind::Construct(parts), ty, span)
}

/// The `.xy` and `.zw` of a `vec4`.
fn halves(whole: &Expr) -> [Expr; 2] {
    [[0, 1], [2, 3]].map(|lanes| {
        Expr::new(
            ExprKind::Swizzle(Box::new(whole.clone()), Swizzle::new(&lanes)),
            Type::VEC2,
            whole.span,
        )
    })
}

/// The first pixel whose centre is at or past a normalised position.
fn first_pixel(corner: Expr, size: &Expr) -> Expr {
    let half = Expr::float(0.5, corner.span);
    builtin(
        Builtin::Ceil,
        vec![arithmetic(
            BinaryOp::Subtract,
            arithmetic(BinaryOp::Multiply, corner, size.clone()),
            half,
        )],
        Type::VEC2,
    )
}

pub fn sample_here(texture: TextureId, span: Span) -> Expr {
    Expr::new(
        ExprKind::Sample(texture, Box::new(Expr::pixel(PixelValue::Npos, span))),
        Type::VEC4,
        span,
    )
}

impl Expander<'_> {
    /// Takes the snapshots that the region needs, and narrows `setting` to it.
    pub(super) fn open_region(
        &mut self,
        block: &Block,
        written: &Expr,
        setting: &mut Setting,
        nodes: &mut Vec<Node>,
    ) -> Result<Region, Diagnostic> {
        let name = self.unique_name("region", block.ordinal);
        // The block may overwrite what the region's own expression reads.
        let view = View { snapshot: Some(name.as_str().into()), ..View::plain(setting.input) };
        let mut value = written.clone();
        self.lower(&mut value, &mut Scope { view, ..self.scope(setting) });
        self.check_work(written.span)?;
        let pass = std::mem::take(&mut self.pass);
        let function = self.entry("region", pass.locals, pass.body, value);
        let outside = self.textures.snapshot(&name, setting.input);
        let mut copies: Vec<_> = self.summaries[function.index()]
            .sources()
            .map(|read| read.texture)
            .filter(|texture| *texture != outside)
            .collect();
        copies.push(outside);
        nodes.extend(copies.into_iter().filter_map(|into| {
            Some(Node::Copy { from: *self.textures.originals.get(&into)?, into })
        }));
        let is_mask = written.ty == Type::FLOAT;
        setting.regions.extend((!is_mask).then_some(function));
        Ok(Region { mask: is_mask.then_some(function), outside })
    }

    pub(super) fn close_region(
        &mut self,
        region: &Region,
        span: Span,
        setting: &Setting,
        nodes: &mut Vec<Node>,
    ) -> Result<(), Diagnostic> {
        let (inside, outside) =
            (sample_here(setting.output, span), sample_here(region.outside, span));
        let value = match region.mask {
            Some(mask) => builtin(
                Builtin::Mix,
                vec![outside, inside, self.call(mask, Vec::new(), span)],
                Type::VEC4,
            ),
            None => {
                let (pos, res) =
                    (Expr::pixel(PixelValue::Pos, span), Expr::pixel(PixelValue::Res, span));
                let [low, high] =
                    halves(&self.region_bounds(span)).map(|corner| first_pixel(corner, &res));
                let pair = Type::Vector(Scalar::Bool, 2);
                let tests = vec![
                    builtin(Builtin::GreaterThan, vec![pos.clone(), low], pair.clone()),
                    builtin(Builtin::LessThan, vec![pos, high], pair),
                ];
                let is_inside = builtin(
                    Builtin::All,
                    vec![construct(tests, Type::Vector(Scalar::Bool, 4))],
                    Type::BOOL,
                );
                Expr::new(
                    ExprKind::Select(Box::new(is_inside), Box::new(inside), Box::new(outside)),
                    Type::VEC4,
                    span,
                )
            }
        };
        let pass = OpenPass { calls: self.calls(), ..OpenPass::default() };
        self.add_pass(pass, value, setting, nodes).map(drop)
    }

    /// The variable that holds the low and high corners of the current rectangle.
    fn region_bounds(&mut self, span: Span) -> Expr {
        let globals = &mut self.code.globals;
        let id = *self.region_variable.get_or_insert_with(|| {
            globals.add(Global { name: "region_bounds".to_owned(), ty: Type::VEC4 })
        });
        Expr::new(ExprKind::Global(id), Type::VEC4, span)
    }

    /// Statements that set the bounds to the intersection of these rectangles.
    pub(super) fn region_prologue(
        &mut self,
        regions: &[FunctionId],
        locals: &mut Arena<Local>,
        span: Span,
    ) -> Vec<Stmt> {
        let (bounds, mut body) = (self.region_bounds(span), Vec::new());
        for (index, function) in regions.iter().enumerate() {
            let id =
                locals.add(Local { name: "rectangle".to_owned(), ty: Type::VEC4, assigned: false });
            body.push(Stmt::Declare(id, self.call(*function, Vec::new(), span)));
            let [mut low, size] = halves(&Expr::new(ExprKind::Local(id), Type::VEC4, span));
            let mut high = arithmetic(BinaryOp::Add, low.clone(), size);
            if index > 0 {
                let [outer_low, outer_high] = halves(&bounds);
                low = builtin(Builtin::Max, vec![low, outer_low], Type::VEC2);
                high = builtin(Builtin::Min, vec![high, outer_high], Type::VEC2);
            }
            body.push(Stmt::Evaluate(Expr::assign(
                bounds.clone(),
                construct(vec![low, high], Type::VEC4),
            )));
        }
        body
    }

    /// Keeps a position or a texel among the texels of `texture` whose centres are in the rectangle.
    pub(super) fn clamp_to_region(&mut self, texture: TextureId, at: Expr) -> Expr {
        let span = at.span;
        let size = Expr::new(ExprKind::Size(texture), Type::VEC2, span);
        let function = self.clamp_function.unwrap_or_else(|| self.define_clamp(span));
        self.clamp_function = Some(function);
        if at.ty == Type::VEC2 {
            return self.call(function, vec![at, size], span);
        }
        // A table that is read by texel does not lie over the picture.
        let described = &self.textures.all[texture];
        if described.input == Some(InputKind::Data) || matches!(described.extent, Extent::Fixed(..))
        {
            return at;
        }
        let centre =
            arithmetic(BinaryOp::Add, construct(vec![at], Type::VEC2), Expr::float(0.5, span));
        let clamped = self.call(
            function,
            vec![arithmetic(BinaryOp::Divide, centre, size.clone()), size.clone()],
            span,
        );
        construct(
            vec![builtin(
                Builtin::Floor,
                vec![arithmetic(BinaryOp::Multiply, clamped, size)],
                Type::VEC2,
            )],
            Type::IVEC2,
        )
    }

    fn define_clamp(&mut self, span: Span) -> FunctionId {
        let mut locals = Arena::default();
        let ids = ["at", "size"].map(|name| {
            locals.add(Local { name: name.to_owned(), ty: Type::VEC2, assigned: false })
        });
        let [at, size] = ids.map(|id| Expr::new(ExprKind::Local(id), Type::VEC2, span));
        let [low, high] = halves(&self.region_bounds(span));
        let centre = |corner, op| {
            arithmetic(
                BinaryOp::Divide,
                arithmetic(op, first_pixel(corner, &size), Expr::float(0.5, span)),
                size.clone(),
            )
        };
        let raised = builtin(Builtin::Max, vec![at, centre(low, BinaryOp::Add)], Type::VEC2);
        let body = vec![Stmt::Return(Some(builtin(
            Builtin::Min,
            vec![raised, centre(high, BinaryOp::Subtract)],
            Type::VEC2,
        )))];
        let params = ids.map(|local| Param { local, mode: Mode::In }).to_vec();
        self.add_function(Function {
            name: "inside_region".to_owned(),
            params,
            result: Type::VEC2,
            locals,
            body,
            span,
        })
    }
}
