"""Reading the plans that `explain` returns."""


def stages(plan: dict) -> list[dict]:
    """Every stage of a plan, from the top down."""
    inputs = [plan["inputStage"]] if "inputStage" in plan else plan.get("inputStages", [])
    return [plan, *(stage for below in inputs for stage in stages(below))]


def stage_names(plan: dict) -> list[str]:
    return [stage["stage"] for stage in stages(plan)]
