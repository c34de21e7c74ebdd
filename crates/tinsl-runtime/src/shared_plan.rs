//! A plan from the macro or from a compiler at run time.

use std::ops::Deref;
use std::sync::Arc;

use tinsl_plan::Plan;

/// A handle to a plan that is cheap to clone: a `&'static Plan`, a `Plan` or an `Arc<Plan>`.
#[derive(Clone, Debug)]
pub struct SharedPlan(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Static(&'static Plan),
    Counted(Arc<Plan>),
}

impl Deref for SharedPlan {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        match &self.0 {
            Storage::Static(plan) => plan,
            Storage::Counted(plan) => plan,
        }
    }
}

impl From<&'static Plan> for SharedPlan {
    fn from(plan: &'static Plan) -> Self {
        Self(Storage::Static(plan))
    }
}

impl From<Arc<Plan>> for SharedPlan {
    fn from(plan: Arc<Plan>) -> Self {
        Self(Storage::Counted(plan))
    }
}

impl From<Plan> for SharedPlan {
    fn from(plan: Plan) -> Self {
        Arc::new(plan).into()
    }
}
