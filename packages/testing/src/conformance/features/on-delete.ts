import { IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { addition, one } from '../documents';
import type { Feature } from '../feature';

@Resource('projects')
class Project {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToMany(() => Task, { inverse: 'project' }) tasks!: Task[];
}

@Resource('tasks')
class Task {
  @IdAttribute({ type: 'integer' }) id!: number;

  @ToOne(() => Project, { inverse: 'tasks', required: true, onDelete: 'cascade' })
  project!: Project | null;

  @ToOne(() => Task, { onDelete: 'cascade' }) parent!: Task | null;
}

@Resource('memos')
class Memo {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToOne(() => Task, { onDelete: 'nullify' }) task!: Task | null;
}

@Resource('bills')
class Bill {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToOne(() => Task, { onDelete: 'restrict' }) task!: Task | null;
}

function task(project: number, parent: number | null): object {
  return addition('tasks', {
    relationships: { project: one('projects', project), parent: one('tasks', parent) },
  });
}

export const ON_DELETE: Feature = {
  name: 'onDelete',
  classes: [Project, Task, Memo, Bill],

  seed: (api) =>
    api.operations([
      addition('projects'),
      addition('projects'),
      task(1, null),
      task(2, 1),
      task(2, null),
      addition('memos', { relationships: { task: one('tasks', 2) } }),
      addition('bills', { relationships: { task: one('tasks', 3) } }),
    ]),

  cases: {
    async 'cascade follows a chain, and nullify clears the key'(api) {
      await api.delete('/projects/1');
      await api.expectIds({ '/projects': [2], '/tasks': [3] });
      await api.expectLinkage('/memos', 'task', [[]]);
    },

    async 'restrict refuses, and undoes the cascade that ran into it'(api) {
      await api.delete('/tasks/3', 409);
      await api.delete('/projects/2', 409);
      await api.expectIds({ '/projects/2/tasks': [2, 3], '/memos/1/task': [2] });

      await api.delete('/bills/1');
      await api.delete('/projects/2');
      await api.expectIds({ '/tasks': [1] });
    },
  },
};
