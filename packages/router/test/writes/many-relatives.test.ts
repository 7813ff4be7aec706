import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { serveOffice } from './support/office';
import { atOnce, codesOf, remove } from './support/requests';

describeEachStore('a parent with more members than limits.resources', (backend) => {
  it('cannot be deleted or emptied at once, but can in steps', async () => {
    const api = await serveOffice({ limits: { resources: 3 }, store: await backend.createStore() });
    const id = await api.create('teams');
    const url = `/teams/${id}/relationships/members`;
    const [first] = await atOnce(4, () => api.create('people', { team: one('teams', id) }));

    expect(codesOf(await api.client.delete(`/teams/${id}`))).toEqual([400, 'limit-exceeded']);
    expect(codesOf(await api.client.patch(url, { data: [] }))).toEqual([400, 'limit-exceeded']);
    expect(faultsOf(await api.client.operations([remove('teams', id)]))).toEqual([
      400,
      '/atomic:operations/0',
    ]);

    expect((await api.client.delete(url, many('people', first))).status).toBe(204);
    expect((await api.client.delete(`/teams/${id}`)).status).toBe(204);
  });
});
