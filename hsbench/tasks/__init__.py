"""What is predicted, classes or a quantity: the one place that knows the difference."""

from hsbench.scenes.scene import Scene
from hsbench.tasks.classes import Classes
from hsbench.tasks.quantity import Quantity
from hsbench.tasks.task import Metric, Task

__all__ = ["CLASSES", "QUANTITY", "TASKS", "Metric", "Task", "task_of"]

CLASSES: Task = Classes()
QUANTITY: Task = Quantity()
TASKS = {task.name: task for task in (CLASSES, QUANTITY)}


def task_of(scene: Scene) -> Task:
    return CLASSES if scene.target is None else QUANTITY
