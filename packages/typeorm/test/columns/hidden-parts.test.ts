import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Exclude, Expose, Transform } from 'class-transformer';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

import { change, creation, describeDriver, describeEachDriver } from '../support/data-sources';

const OUT = { toPlainOnly: true };
const text = () => Column('text', { nullable: true });
const mask = ({ value }) => value && `****${value.slice(-4)}`;

class Recovery {
  @text() question;
  @text() @Exclude(OUT) answer;
}

class Salt {
  constructor(readonly text) {}
}

const salted = { to: (salt) => salt?.text, from: (stored) => stored && new Salt(stored) };

class Card {
  @Column('text', { nullable: true, transformer: salted }) @Exclude() salt;
  @text() @Expose({ name: 'card_label' }) label;
  @text() @Transform(mask, OUT) number;
  @text() @Exclude(OUT) cvv;
  @text() @Exclude() token;
  @Column(() => Recovery) recovery;
}

@Resource('users')
@Entity()
class User {
  @IdAttribute() @PrimaryGeneratedColumn() id: number;
  @Attribute() @Column(() => Card) card;
  @Attribute({ type: () => Card }) @Column('simple-json', { nullable: true }) spare;
  @Attribute({ transform: true }) @text() @Transform(mask, OUT) phone;

  @Attribute({ type: 'integer', transform: true })
  @Column('integer', { nullable: true })
  @Transform(({ value }) => new Date(value * 1000), { toClassOnly: true })
  @Transform(({ value }) => value.getTime() / 1000, OUT)
  joinedAt;
}

describeEachDriver('the hidden and masked parts of a value', ({ start }) => {
  it('are stored, never sent, and kept when a client sends back what it fetched', async () => {
    const { client, dataSource } = await start([User]);
    const recovery = { question: 'Pet?', answer: 'Rex' };
    const card = { card_label: 'a', number: '4111111111111111', cvv: '123', recovery };
    const sent = { card, spare: card, phone: '5550123', joinedAt: 60 };
    const created = await client.post('/users', creation('users', sent));

    await dataSource.query(`update "user" set "cardToken" = 'tok', "cardSalt" = 'sea'`);

    const { attributes } = (await client.get('/users/1')).body.data;
    const shown = { card_label: 'a', number: '****1111', recovery: { question: 'Pet?' } };

    expect(attributes).toEqual({ card: shown, spare: shown, phone: '****0123', joinedAt: 60 });
    expect(created.body.data.attributes).toEqual(attributes);

    const edited = { ...shown, card_label: 'b' };
    const expected = { ...attributes, card: edited, spare: edited };
    const patched = await client.patch('/users/1', change('users', 1, expected));

    expect(patched.body.data.attributes).toEqual(expected);

    expect(await dataSource.manager.findOneBy(User, { id: 1 })).toEqual({
      id: 1,
      card: {
        label: 'b',
        number: card.number,
        cvv: '123',
        token: 'tok',
        salt: new Salt('sea'),
        recovery,
      },
      spare: { ...card, card_label: 'b' },
      phone: '5550123',
      joinedAt: 60,
    });

    expect((await client.get('/users?sort=phone')).status).toBe(400);
  });
});

describeDriver('postgres', 'a column of lower precision', ({ start }) => {
  it("cuts a client's datetime and the entity's own, and the response shows it", async () => {
    const at = (fraction) => `2026-01-02T03:04:05.${fraction}Z`;

    @Resource('visits')
    @Entity()
    class Visit {
      @IdAttribute() @PrimaryGeneratedColumn() id: number;
      @Attribute() @Column('timestamp', { precision: 0 }) whole = new Date(at(999));
      @Attribute() @Column('timestamptz', { precision: 1 }) tenths;
      @Attribute() @Column('timestamptz', { precision: 0, array: true }) repeats;
    }

    const { client } = await start([Visit]);
    const sent = { tenths: at(987654), repeats: [at(987654)] };
    const kept = { whole: at('000'), tenths: at(900), repeats: [at('000')] };

    expect((await client.post('/visits', creation('visits', sent))).body.data.attributes).toEqual(
      kept,
    );
    expect(
      (await client.patch('/visits/1', change('visits', 1, sent))).body.data.attributes,
    ).toEqual(kept);
    expect((await client.get('/visits/1')).body.data.attributes).toEqual(kept);
  });
});
