import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

@Resource('websites')
export class Website {
  @IdAttribute() id!: number;
  @Attribute() url!: string;
}

@Resource('users')
export class User {
  @IdAttribute() id!: number;
  @Attribute() name!: string;
  @Attribute({ type: 'string', writeOnly: true }) password?: string;
  @Attribute({ type: 'string', hidden: true }) notes?: string;
  @ToOne(() => Website) website: Website | null = null;
  @ToMany(() => Post, { inverse: 'author' }) posts: Post[] = [];
}

@Resource('posts')
export class Post {
  @IdAttribute() id!: number;
  @Attribute({ required: true }) title!: string;
  @ToOne(() => User) author: User | null = null;
  @ToOne(() => User) editor: User | null = null;
  @ToMany(() => Comment, { inverse: 'post' }) comments: Comment[] = [];
}

@Resource('comments')
export class Comment {
  @IdAttribute() id!: number;
  @Attribute() text!: string;
  @ToOne(() => Post) post: Post | null = null;
  @ToOne(() => User) author: User | null = null;
}

export function make<T extends object>(model: new () => T, values: Partial<T>): T {
  return Object.assign(new model(), values);
}

/** Ada's post, with a comment by Bob and one by Ada. Every type uses the id 1. */
export function blog() {
  const website = make(Website, { id: 1, url: 'https://ada.example' });
  const ada = make(User, { id: 1, name: 'Ada', password: 'secret', notes: 'secret', website });
  const bob = make(User, { id: 2, name: 'Bob' });
  const post = make(Post, { id: 1, title: 'Hello', author: ada });

  ada.posts = [post];
  post.comments = [
    make(Comment, { id: 1, text: 'First', post, author: bob }),
    make(Comment, { id: 2, text: 'Thanks', post, author: ada }),
  ];

  return { website, ada, bob, post };
}
