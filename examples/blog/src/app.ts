import { createRouter, type Router } from '@resourcery/router';
import { sqlStore } from '@resourcery/sql';
import express, { type Express } from 'express';
import type { ContainerInstance } from 'typedi';

import { CommentController } from './controllers/comment-controller';
import { PostController } from './controllers/post-controller';
import { SessionController } from './controllers/session-controller';
import { TagController } from './controllers/tag-controller';
import { UserController } from './controllers/user-controller';
import { Comment } from './models/comment';
import { Post } from './models/post';
import { Session } from './models/session';
import { Tag } from './models/tag';
import { User } from './models/user';
import { Tokens } from './services/tokens';
import { identify } from './visitor';

/** The Express application, and its router, which is to be closed at the end. */
export interface Blog {
  readonly app: Express;
  readonly router: Router;
}

/** Builds the blog. The container must have `SECRET`, and may have mocks for any service. */
export async function createBlog(databaseUrl: string, container: ContainerInstance): Promise<Blog> {
  const tokens = container.get(Tokens);

  const router = await createRouter({
    resources: [User, Post, Comment, Tag, Session],
    controllers: [
      UserController,
      PostController,
      CommentController,
      TagController,
      SessionController,
    ],
    store: sqlStore({ url: databaseUrl, createTables: true }),
    authenticate: (request) => identify(request, tokens),
    container,
  });

  const app = express();

  app.use('/api', router.listener);
  app.get('/', (_request, response) => response.redirect('/api/posts'));

  return { app, router };
}
