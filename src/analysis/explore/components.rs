//! Strongly connected components of a graph whose edges are worked out on demand.
//!
//! This is the path-based algorithm, without recursion. A library's would need the edges stored.

const UNSEEN: u32 = 0;
/// Set in the mark of a node whose component is known. The other bits number the component.
const DONE: u32 = 1 << 31;

pub(crate) struct Components {
    /// For a node in `open`, its position there plus one.
    marks: Vec<u32>,
    open: Vec<u32>,
    /// The marks at which `open` may still split into components.
    splits: Vec<u32>,
    /// The current path: each node, and how many of `edges` belong to the nodes before it.
    path: Vec<(u32, u32)>,
    edges: Vec<u32>,
    found: u32,
}

impl Components {
    pub fn new(nodes: usize) -> Self {
        let marks = vec![UNSEEN; nodes];
        Self { marks, open: Vec::new(), splits: Vec::new(), path: Vec::new(), edges: Vec::new(), found: 0 }
    }

    /// The number of a node's component, once that has been found. No edge leads to a higher number.
    pub fn of(&self, node: u32) -> Option<u32> {
        let mark = self.marks[node as usize];
        (mark & DONE != 0).then_some(mark & !DONE)
    }

    /// Puts the next component that `root` reaches into `members`, or returns false if there is none
    /// left. `successors` appends a node's successors. The root may change only after a false.
    pub fn next(
        &mut self,
        root: u32,
        members: &mut Vec<u32>,
        mut successors: impl FnMut(u32, &mut Vec<u32>),
    ) -> bool {
        if self.marks[root as usize] == UNSEEN {
            self.enter(root, &mut successors);
        }
        while let Some(&(node, earlier)) = self.path.last() {
            if let Some(&target) = self.edges[earlier as usize..].last() {
                self.edges.pop();
                match self.marks[target as usize] {
                    UNSEEN => self.enter(target, &mut successors),
                    mark => while self.splits.pop_if(|split| *split > mark).is_some() {},
                }
                continue;
            }
            self.path.pop();
            let mark = self.marks[node as usize];
            if self.splits.pop_if(|split| *split == mark).is_some() {
                members.clear();
                members.extend(self.open.drain(mark as usize - 1..));
                members.iter().for_each(|&member| self.marks[member as usize] = DONE | self.found);
                self.found += 1;
                return true;
            }
        }
        false
    }

    fn enter(&mut self, node: u32, successors: &mut impl FnMut(u32, &mut Vec<u32>)) {
        self.open.push(node);
        self.marks[node as usize] = self.open.len() as u32;
        self.splits.push(self.open.len() as u32);
        let earlier = self.edges.len();
        self.path.push((node, earlier as u32));
        successors(node, &mut self.edges);
        // Only edges to unseen nodes have to wait, which keeps the stack small in a dense component.
        let mut kept = earlier;
        for at in earlier..self.edges.len() {
            match self.marks[self.edges[at] as usize] {
                UNSEEN => {
                    self.edges.swap(kept, at);
                    kept += 1;
                }
                mark => while self.splits.pop_if(|split| *split > mark).is_some() {},
            }
        }
        self.edges.truncate(kept);
    }
}

/// All the components of a graph. Each is sorted, and comes after all that it leads to.
#[derive(Default)]
pub(crate) struct Partition {
    members: Vec<u32>,
    offsets: Vec<u32>,
    numbers: Vec<u32>,
}

impl Partition {
    /// `successors` appends a node's successors.
    pub fn of(nodes: usize, mut successors: impl FnMut(u32, &mut Vec<u32>)) -> Self {
        let (mut components, mut found) = (Components::new(nodes), Vec::new());
        let (mut members, mut offsets) = (Vec::with_capacity(nodes), vec![0]);
        // Edges mostly lead to higher numbers, so this order keeps the paths short and the memory warm.
        for root in (0..nodes as u32).rev() {
            while components.next(root, &mut found, &mut successors) {
                found.sort_unstable();
                members.extend_from_slice(&found);
                offsets.push(members.len() as u32);
            }
        }
        Self { members, offsets, numbers: components.marks.into_iter().map(|mark| mark & !DONE).collect() }
    }

    pub fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    pub fn get(&self, number: usize) -> &[u32] {
        &self.members[self.offsets[number] as usize..self.offsets[number + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.len()).map(|number| self.get(number))
    }

    /// The number of a node's component.
    pub fn number(&self, node: u32) -> usize {
        self.numbers[node as usize] as usize
    }

    pub fn same(&self, a: u32, b: u32) -> bool {
        self.number(a) == self.number(b)
    }
}
