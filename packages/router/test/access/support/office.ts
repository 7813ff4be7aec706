import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

const ID = { type: 'string', client: 'required' } as const;
const TEXT = { type: 'string' } as const;

@Resource('people')
class Person {
  @IdAttribute(ID) id;
  @Attribute(TEXT) org;
  @Attribute(TEXT) name;
  @Attribute({ type: 'integer' }) salary = 0;
  @ToOne(() => Person, { inverse: 'reports' }) boss = null;
  @ToMany(() => Person, { inverse: 'boss' }) reports = [];
  @ToOne(() => Desk, { inverse: 'owner' }) desk = null;
  @ToMany(() => Team, { inverse: 'members' }) teams = [];
  @ToMany(() => Note, { inverse: 'author' }) notes = [];
  @ToMany(() => Note, { inverse: 'reviewer' }) reviewed = [];

  @Attribute({ type: 'integer', needs: ['notes'] }) get noteCount() {
    return this.notes.length;
  }

  @ToMany(() => Person, { needs: ['teams.members'] }) get colleagues() {
    return [...new Set(this.teams.flatMap(({ members }) => members))];
  }
}

@Resource('desks')
class Desk {
  @IdAttribute(ID) id;
  @Attribute(TEXT) org;
  @ToOne(() => Person, { inverse: 'desk' }) owner = null;
}

@Resource('teams')
class Team {
  @IdAttribute(ID) id;
  @Attribute(TEXT) org;
  @Attribute(TEXT) name;
  @ToMany(() => Person, { inverse: 'teams', linkage: 'always' }) members = [];
  @ToMany(() => Asset, { inverse: 'team' }) assets = [];
  @ToMany(() => [Note, Asset]) pins = [];
}

@Resource('notes')
class Note {
  @IdAttribute(ID) id;
  @Attribute(TEXT) org;
  @Attribute(TEXT) text;
  @Attribute({ type: 'boolean' }) sealed = false;
  @ToOne(() => Person, { inverse: 'notes' }) author = null;
  @ToOne(() => Person, { inverse: 'reviewed' }) reviewer = null;
  @ToOne(() => [Person, Team]) subject = null;
}

@Resource('assets')
class Asset {
  @IdAttribute(ID) id;
  @Attribute(TEXT) org;
  @Attribute(TEXT) name;
  @Attribute({ type: 'integer' }) cost = 0;
  @ToOne(() => Team, { inverse: 'assets' }) team = null;
}

@Resource('laptops')
class Laptop extends Asset {
  @Attribute(TEXT) serial;
}

@Resource('safes')
class Safe extends Asset {
  @Attribute({ type: 'boolean' }) classified = false;
}

/** A caller reaches the rows of its own organisation, less the `secrets` fields. */
class TenantRules {
  secrets = [];

  narrower(_action) {
    return {};
  }

  scope(action, { user }) {
    return user.isAdmin || { org: user.org, ...this.narrower(action) };
  }

  fields(_action, { user }) {
    return user.isAdmin || { except: this.secrets };
  }
}

const OPTIONS = { upsert: true, bulkDelete: true };

@Controller(Person, { ...OPTIONS, defaultSort: '-salary,name' })
class PersonController extends TenantRules {
  secrets = ['salary'];
}

@Controller(Desk, OPTIONS)
class DeskController extends TenantRules {}

@Controller(Team, OPTIONS)
class TeamController extends TenantRules {}

@Controller(Note, { ...OPTIONS, defaultInclude: ['author', 'reviewer'], actions: ['shout'] })
class NoteController extends TenantRules {
  secrets = ['reviewer'];

  narrower(action) {
    return action === 'update' || action === 'delete' ? { sealed: false } : {};
  }

  shout({ resource }) {
    resource.text = resource.text.toUpperCase();
  }
}

@Controller(Asset, OPTIONS)
class AssetController extends TenantRules {
  secrets = ['cost', 'serial'];
}

/** It has no `fields`, so that of assets holds. */
@Controller(Safe)
class SafeController {
  scope(_action, { user }) {
    return user.isAdmin || { org: user.org, classified: false };
  }
}

export const ADMIN = { id: 'admin', isAdmin: true };

export const office = {
  resources: [Person, Desk, Team, Note, Asset, Laptop, Safe],
  controllers: [
    PersonController,
    DeskController,
    TeamController,
    NoteController,
    AssetController,
    SafeController,
  ],
  authenticate: () => undefined,
};
